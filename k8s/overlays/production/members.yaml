apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: wend
spec:
  template:
    metadata:
      annotations: { prometheus.io/scheme: https }
    spec:
      topologySpreadConstraints:
        # Two of three members in one zone would take the majority down with it.
        - maxSkew: 1
          topologyKey: topology.kubernetes.io/zone
          whenUnsatisfiable: DoNotSchedule
          labelSelector:
            matchLabels: { app.kubernetes.io/name: wend }
      containers:
        - name: wend
          args:
            - serve
            - --db=$(DATABASE_URL)
            - --listen=$(LISTEN_IP):7700
            - --cluster=$(POD_IP):7701
            - --seed=$(MEMBERS):7701
            - --tls-cert=$(API_TLS)/tls.crt
            - --tls-key=$(API_TLS)/tls.key
            - --cluster-cert=$(MEMBER_TLS)/tls.crt
            - --cluster-key=$(MEMBER_TLS)/tls.key
            - --cluster-ca=$(MEMBER_TLS)/ca.crt
          env:
            - { name: API_TLS, value: /etc/wend/api }
            - { name: MEMBER_TLS, value: /etc/wend/members }
          resources:
            requests: { cpu: "2", memory: 8Gi }
            limits: { memory: 8Gi }
          startupProbe: { httpGet: { scheme: HTTPS } }
          livenessProbe: { httpGet: { scheme: HTTPS } }
          readinessProbe: { httpGet: { scheme: HTTPS } }
          volumeMounts:
            - { name: api-tls, mountPath: /etc/wend/api, readOnly: true }
            - { name: member-tls, mountPath: /etc/wend/members, readOnly: true }
      volumes:
        - { name: api-tls, secret: { secretName: wend-api-tls, defaultMode: 288 } } # Mode 0440.
        - { name: member-tls, secret: { secretName: wend-member-tls, defaultMode: 288 } }
