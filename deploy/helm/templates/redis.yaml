{{- if not .Values.redis.urlSecret }}
{{- $name := printf "%s-redis" .Release.Name -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
spec:
  # Two at once would split the fleet.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: {{ $name }} }
  template:
    metadata:
      labels: { app: {{ $name }} }
    spec:
      containers:
        - name: redis
          image: {{ .Values.redis.image }}
          args: [redis-server, --save, ""]
          resources: { requests: { cpu: 50m, memory: 64Mi } }
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
spec:
  selector: { app: {{ $name }} }
  ports: [{ port: 6379 }]
---
# Whoever can write to it can send players anywhere.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}
spec:
  podSelector:
    matchLabels: { app: {{ $name }} }
  ingress:
    - from: [{ podSelector: { matchLabels: { redis-client: {{ .Release.Name | quote }} } } }]
{{- end }}
