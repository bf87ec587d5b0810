import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { inject } from 'vitest'
import { waitFor } from '../../support/wait.js'
import { run } from './shell.js'

const NODE = `node-${process.platform}-${process.arch}`
const PACKAGES = [
  ['bun', 'deno'],
  ['@sveltejs/kit', '@sveltejs/adapter-node', 'svelte', 'vite'],
  ['nuxt'],
  ['hono', '@hono/node-server'],
  ['fastify'],
  ['@nestjs/core', '@nestjs/common', '@nestjs/platform-express'],
  ['@playwright/test', 'jest'],
  ['@farcaster/miniapp-sdk', '@farcaster/miniapp-host'],
  ['typescript', '@types/node', 'viem'],
].flat()

/** It lies beside the tarball, and is deleted with it. */
const folder = join(dirname(inject('tarball')), 'latest')

/** Puts the latest Node and the installed commands first, and keeps them all from calling home. */
export const latestEnv = {
  PATH: [
    join(folder, 'node_modules/.bin'),
    ...process.env.PATH.split(delimiter).filter((path) => !path.includes('node_modules')),
  ].join(delimiter),
  NUXT_TELEMETRY_DISABLED: '1',
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
  DENO_DIR: join(folder, '.deno'),
}

async function install() {
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  // Node first: under an older one, npm leaves out the frameworks' native bindings.
  await run(folder, ['npm', 'install', `${NODE}@latest`])
  const packages = PACKAGES.map((name) => `${name}@latest`)
  await run(folder, ['npm', 'install', inject('tarball'), ...packages], latestEnv)
}

/** One install of siwegate beside the latest runtimes and frameworks. The first test file to ask makes it. */
export async function installLatest() {
  const outcome = join(folder, 'outcome')
  if (mkdirSync(folder, { recursive: true })) {
    writeFileSync(`${outcome}.part`, (await install().catch(String)) ?? '')
    renameSync(`${outcome}.part`, outcome)
  }
  await waitFor(() => existsSync(outcome), 900_000)
  const failure = readFileSync(outcome, 'utf8')
  if (failure) throw new Error(failure)
}

export const installed = (path: string) => join(folder, 'node_modules', path)

/** A new app that finds those packages. */
export function newApp(files: Record<string, string | object> = {}) {
  const app = mkdtempSync(join(folder, 'app-'))
  for (const [name, content] of Object.entries({ 'package.json': { type: 'module' }, ...files })) {
    mkdirSync(dirname(join(app, name)), { recursive: true })
    writeFileSync(join(app, name), typeof content === 'string' ? content : JSON.stringify(content))
  }
  return app
}
