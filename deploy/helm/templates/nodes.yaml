{{- /* Each pod needs an address of its own, since a player is sent to the one that has the room. */ -}}
{{- range $role := list "relay" "signaling" }}
{{- $values := index $.Values $role }}
{{- $name := printf "%s-%s" $.Release.Name $role }}
{{- $isRelay := eq $role "relay" }}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}
spec:
  serviceName: {{ $name }}
  replicas: {{ $values.replicas }}
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app: {{ $name }} }
  template:
    metadata:
      labels: { app: {{ $name }}, redis-client: {{ $.Release.Name | quote }} }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "8080" }
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: {{ add ($values.drainSeconds | default 2) 5 }}
      securityContext: { runAsNonRoot: true, fsGroup: 10001, fsGroupChangePolicy: OnRootMismatch }
      containers:
        - name: {{ $role }}
          image: {{ $.Values.image }}
          command: [{{ ternary "ic-server" "ic-signaling" $isRelay }}]
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          resources: {{ toJson $values.resources }}
          readinessProbe: { httpGet: { path: /readyz, port: 8080 }, periodSeconds: 2, failureThreshold: 1 }
          livenessProbe: { httpGet: { path: /healthz, port: 8080 }, timeoutSeconds: 5 }
          ports:
            - { name: http, containerPort: 8080 }
            {{- with $values.udpHostPort }}
            - { name: udp, protocol: UDP, containerPort: {{ . }}, hostPort: {{ . }} }
            {{- end }}
          env:
            - { name: POD, valueFrom: { fieldRef: { fieldPath: metadata.name } } }
            - { name: IC_NODE_URL, value: "https://$(POD).{{ $.Values.host }}" }
            - { name: IC_PUBLIC_URL, value: "https://{{ $.Values.host }}" }
            - { name: IC_RANKED_RELAY, value: {{ $.Values.rankedRelay | default (printf "https://%s-relay-0.%s" $.Release.Name $.Values.host) | quote }} }
            - { name: IC_REGION, value: {{ quote $.Values.region }} }
            - { name: IC_TRUSTED_PROXY, value: {{ quote $.Values.ingress.trustedProxy }} }
            - { name: IC_LOG_FORMAT, value: json }
            {{- with $.Values.redis.urlSecret }}
            - { name: IC_STORE, valueFrom: { secretKeyRef: { name: {{ . }}, key: url } } }
            {{- else }}
            - { name: IC_STORE, value: "redis://{{ $.Release.Name }}-redis" }
            {{- end }}
            {{- range $key, $value := $.Values.env }}
            - { name: {{ $key }}, value: {{ quote $value }} }
            {{- end }}
  {{- if $isRelay }}
            - { name: IC_DRAIN, value: "{{ $values.drainSeconds }}s" }
            {{- with $values.udpHostPort }}
            - { name: IC_UDP_PORT, value: {{ quote . }} }
            - { name: IC_PUBLIC_IP, valueFrom: { fieldRef: { fieldPath: status.hostIP } } }
            {{- else }}
            - { name: IC_NO_UDP, value: "true" }
            {{- end }}
          volumeMounts:
            - { name: data, mountPath: /data }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: {{ $values.storage }} } }
  {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
spec:
  selector: { app: {{ $name }} }
  ports: [{ name: http, port: 8080 }]
{{- range until (int $values.replicas) }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-{{ . }}
spec:
  # A player must be able to come back to a match on a pod that is draining.
  publishNotReadyAddresses: true
  selector: { statefulset.kubernetes.io/pod-name: {{ $name }}-{{ . }} }
  ports: [{ name: http, port: 8080 }]
{{- end }}
{{- end }}
