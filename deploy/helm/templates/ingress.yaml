{{- $routes := dict .Values.host (printf "%s-relay" .Release.Name) (printf "signaling.%s" .Values.host) (printf "%s-signaling" .Release.Name) }}
{{- range $role := list "relay" "signaling" }}
{{- range until (int (index $.Values $role).replicas) }}
{{- $pod := printf "%s-%s-%d" $.Release.Name $role . }}
{{- $_ := set $routes (printf "%s.%s" $pod $.Values.host) $pod }}
{{- end }}
{{- end -}}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: {{ .Release.Name }}
  annotations: {{ toJson .Values.ingress.annotations }}
spec:
  {{- with .Values.ingress.className }}
  ingressClassName: {{ . }}
  {{- end }}
  tls:
    - secretName: {{ .Values.ingress.tlsSecret }}
      hosts: [{{ quote .Values.host }}, "*.{{ .Values.host }}"]
  rules:
    {{- range $host, $service := $routes }}
    - host: {{ $host }}
      http:
        paths:
          - { path: /, pathType: Prefix, backend: { service: { name: {{ $service }}, port: { name: http } } } }
    {{- end }}
