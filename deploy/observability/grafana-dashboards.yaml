apiVersion: 1
providers:
  - name: Iron Curtain
    type: file
    options:
      path: /var/lib/dashboards
