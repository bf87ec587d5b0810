# Untried with a real ingress-nginx. These go on the app's Ingress; give /siwegate/ an Ingress without them,
# which refuses /siwegate/admin.
# The controller must allow snippets, and have the three maps for cookies and tokens from nginx.conf in its http-snippet.
annotations:
  # To let in everyone who signs in, take "/member" off.
  nginx.ingress.kubernetes.io/auth-url: http://siwegate.default.svc.cluster.local:3000/siwegate/auth/check/member
  nginx.ingress.kubernetes.io/auth-signin: https://app.example.com/siwegate/
  nginx.ingress.kubernetes.io/auth-response-headers: X-Auth-User, X-Auth-Wallet, X-Auth-Solana-Wallet, X-Auth-Roles
  # The app gets its own cookies and tokens, and none of siwegate's: with those it could take the account.
  nginx.ingress.kubernetes.io/configuration-snippet: |
    auth_request_set $app_authorization $siwegate_app_authorization;
    proxy_set_header Cookie $siwegate_app_cookies;
    proxy_set_header Authorization $app_authorization;
    if ($http_upgrade !~* "^(websocket)?$") { return 400; }
