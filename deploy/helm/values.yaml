# Build it from deploy/Dockerfile, and push it to a registry of your own.
image: iron-curtain:0.1.0
# Players use this name. Each pod also gets POD.host, so DNS and the certificate must cover *.host too.
host: play.example.org
region: eu-west

ingress:
  className: ""
  tlsSecret: iron-curtain-tls
  annotations: {}
  # Where the ingress controller's pods are.
  trustedProxy: 10.0.0.0/8

relay:
  replicas: 2
  # How long a pod that is being replaced waits for its matches. Its successor takes up the rest.
  drainSeconds: 5
  storage: 12Gi
  # Opens this UDP port on each pod's node, which then needs a public address and holds one relay.
  # With 0, everybody plays over WebSocket.
  udpHostPort: 0
  resources:
    requests: { cpu: "1", memory: 512Mi }
    limits: { memory: 1Gi }

# They serve only the rooms that players host, and the directory, at signaling.host.
signaling:
  replicas: 2
  resources:
    requests: { cpu: 100m, memory: 64Mi }
    limits: { memory: 256Mi }

redis:
  # A Secret whose key `url` names a Redis of yours. Without one, the chart runs its own.
  urlSecret: ""
  image: redis:7-alpine

# For a second region: the first one's relay-0 address. Otherwise this release's own runs ranked play.
rankedRelay: ""
# Any other flag, such as IC_MAX_GAMES: "400".
env: {}
