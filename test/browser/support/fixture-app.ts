import { fileURLToPath } from 'node:url'
import express from 'express'
import { inject } from 'vitest'
import { listen } from '../../support/listen.js'

/** The build as it is, which needs no bundler. */
export const unbundled = () => fileURLToPath(new URL('../../../dist', import.meta.url))

/** Serves test/browser/fixture on an origin of its own. */
export const startFixtureApp = () => onLocalhost(withEcho().use(express.static(inject('fixtureDirectory'))))

/** On the same site as the test servers, so that their cookies count. */
const onLocalhost = async (app) => (await listen(app)).origin.replace('127.0.0.1', 'localhost')

const withEcho = () =>
  express().all('/api/echo', (request, response) =>
    response.status(Number(request.query.status ?? 200)).json(request.headers),
  )

/** An empty page that can import the client from that folder. A test may add routes to `app`. */
export async function startPlainApp(dist = () => inject('bundledClient')) {
  const app = withEcho()
    .get('/', (_, response) =>
      response.send('<!doctype html><link rel="icon" href="data:,"><title>App</title>'),
    )
    .use('/siwegate', (...given) => express.static(dist(), { etag: false, lastModified: false })(...given))
  return { app, origin: await onLocalhost(app) }
}
