apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: wend
spec:
  serviceName: wend-members
  replicas: 3
  # Members may start in any order: the database decides which of them founds the cluster.
  podManagementPolicy: Parallel
  # Lets sites settle on a restarted member before the next one stops.
  minReadySeconds: 15
  selector:
    matchLabels: { app.kubernetes.io/name: wend }
  template:
    metadata:
      labels: { app.kubernetes.io/name: wend }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "7700" }
    spec:
      # 5 s before the signal, 30 s for requests, 30 s to hand over sites, 20 s for reads, and time to leave.
      terminationGracePeriodSeconds: 120
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: wend }
      containers:
        - name: wend
          image: wend
          args:
            - serve
            - --db=$(DATABASE_URL)
            - --listen=$(LISTEN_IP):7700
            - --cluster=$(POD_IP):7701
            - --seed=$(MEMBERS):7701
            - --cache=$(SEGMENTS)
          env:
            # Every address, IPv4 or IPv6.
            - { name: LISTEN_IP, value: "[::]" }
            - { name: MEMBERS, value: wend-members }
            - { name: SEGMENTS, value: /var/cache/wend }
            - name: POD_IP
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
            - name: DATABASE_URL
              valueFrom: { secretKeyRef: { name: wend, key: database-url } }
            # Apart from the URL, which shows in the process list.
            - name: PGPASSWORD
              valueFrom: { secretKeyRef: { name: wend, key: database-password } }
            - name: WEND_TOKEN
              valueFrom: { secretKeyRef: { name: wend, key: token } }
            # Hexadecimal: 75% of the memory limit, whatever that is set to.
            - { name: DOTNET_GCHeapHardLimitPercent, value: 4B }
          ports:
            - { name: api, containerPort: 7700 }
            - { name: members, containerPort: 7701 }
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            # No CPU limit: a throttled member misses heartbeats.
            limits: { memory: 1Gi }
          startupProbe:
            httpGet: { path: /healthz/live, port: api }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz/live, port: api }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /healthz/ready, port: api }
            periodSeconds: 5
            timeoutSeconds: 5
            # Outlasts a failover, during which requests wait instead of failing.
            failureThreshold: 6
          lifecycle:
            # The Service must stop sending requests before the member stops taking them.
            preStop: { sleep: { seconds: 5 } }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            # Large request bodies are spooled here.
            - { name: scratch, mountPath: /tmp }
            - { name: segments, mountPath: /var/cache/wend }
      volumes:
        - { name: scratch, emptyDir: { sizeLimit: 16Gi } }
  # Only a cache of what PostgreSQL has. A member that finds its segments here serves at once, and fetches none.
  volumeClaimTemplates:
    - metadata: { name: segments }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
  persistentVolumeClaimRetentionPolicy: { whenDeleted: Delete, whenScaled: Delete }
