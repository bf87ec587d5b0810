import react from '@vitejs/plugin-react'
import { defineConfig } from 'vite'

// The server accepts only the origins that it was told of, so the port must not drift.
const address = { port: 5173, strictPort: true }

// Vite serves every file in this folder. This is its own list of those to keep back, with siwegate's data and Apple's key.
const fs = {
  deny: [
    '.env',
    '.env.*',
    '*.{crt,pem,key,p8,p12,pfx,cer,der}',
    '.npmrc',
    '.yarnrc.yml',
    '**/.{git,siwegate}/**',
  ],
}

export default defineConfig({ plugins: [react()], server: { ...address, fs }, preview: address })
