apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: wend-postgres
spec:
  serviceName: wend-postgres
  selector:
    matchLabels: { app.kubernetes.io/name: wend-postgres }
  template:
    metadata:
      labels: { app.kubernetes.io/name: wend-postgres }
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        # The image's user `postgres`.
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: postgres
          image: postgres:17
          env:
            - { name: POSTGRES_USER, value: wend }
            - { name: PGDATA, value: /data/postgres }
            - name: POSTGRES_PASSWORD
              valueFrom: { secretKeyRef: { name: wend, key: database-password } }
          ports:
            - { name: sql, containerPort: 5432 }
          resources:
            requests: { cpu: 100m, memory: 512Mi }
            limits: { memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          readinessProbe:
            exec: { command: [pg_isready, -h, 127.0.0.1, -U, wend] }
          volumeMounts:
            - { name: data, mountPath: /data }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 5Gi } }
---
apiVersion: v1
kind: Service
metadata:
  name: wend-postgres
spec:
  selector: { app.kubernetes.io/name: wend-postgres }
  ports:
    - { name: sql, port: 5432 }
