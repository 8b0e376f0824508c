apiVersion: apps/v1
kind: Deployment
metadata:
  name: ridgeline-api
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: ridgeline-api }
  template:
    metadata:
      labels: { app.kubernetes.io/name: ridgeline-api, app.kubernetes.io/part-of: ridgeline }
    spec:
      nodeSelector: { kubernetes.io/arch: amd64 }
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: api
          image: ridgeline
          args: [serve, --host, 0.0.0.0]
          envFrom:
            - configMapRef: { name: ridgeline }
            - secretRef: { name: ridgeline }
            - secretRef: { name: ridgeline-api }
          ports:
            - { name: http, containerPort: 7420 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 10
          # Not /readyz: without Temporal the API still takes sweeps and serves results.
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 10
          lifecycle:
            # Lets the Service drop this pod before it stops listening.
            preStop:
              exec: { command: [sleep, '5'] }
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: scratch
          emptyDir: { sizeLimit: 1Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: ridgeline-api
spec:
  selector: { app.kubernetes.io/name: ridgeline-api }
  ports:
    - { name: http, port: 7420, targetPort: http }
