apiVersion: v1
kind: Service
metadata:
  name: wend
spec:
  selector: { app.kubernetes.io/name: wend }
  ports:
    - { name: api, port: 7700, targetPort: api }
---
# The seeds: this name stands for every member, ready or not.
apiVersion: v1
kind: Service
metadata:
  name: wend-members
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: wend }
  ports:
    - { name: members, port: 7701, targetPort: members }
