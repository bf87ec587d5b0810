# Untried with a real Envoy. This goes in the HTTP connection manager, which has a cluster named siwegate.
# Route /siwegate/ to that cluster, and turn both filters off for that route. Refuse /siwegate/admin.

# Or a path with ".." could leave the check's.
normalize_path: true
http_filters:
  - name: envoy.filters.http.ext_authz
    typed_config:
      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
      # Without Origin, another site's form could use the cookies.
      allowed_headers:
        patterns:
          [{ exact: cookie }, { exact: origin }, { exact: x-forwarded-proto }, { exact: x-forwarded-for }]
      http_service:
        server_uri: { uri: "http://127.0.0.1:3000", cluster: siwegate, timeout: 10s }
        # Envoy appends the visitor's path. To let in everyone who signs in, take "/member" out.
        path_prefix: /siwegate/auth/gate/member/-
        authorization_response:
          allowed_upstream_headers:
            patterns: [{ prefix: x-auth- }, { exact: siwegate-credential }]
  # The app gets its own cookies and tokens, and none of siwegate's: with those it could take the account.
  - name: envoy.filters.http.lua
    typed_config:
      "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
      default_source_code:
        inline_string: |
          function envoy_on_request(request)
            local headers, own = request:headers(), {}
            if headers:get("siwegate-credential") ~= "cookie" then headers:remove("authorization") end
            for cookie in string.gmatch(headers:get("cookie") or "", "[^;%s][^;]*") do
              if not string.find(cookie, "siwegate_%a+=") then table.insert(own, cookie) end
            end
            headers:replace("cookie", table.concat(own, "; "))
          end
  - name: envoy.filters.http.router
    typed_config:
      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
