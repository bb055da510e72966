apiVersion: v2
name: iron-curtain
description: Iron Curtain's relays and signaling replicas, sharing one Redis
version: 0.1.0
appVersion: "0.1.0"
