import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Contender, Credential } from './contender.js'
import { CLIENTS } from './http-client.js'
import { newWallet } from './wallet.js'

const ROUND_MS = 6000
const WAVE_SIZE = 1000

export interface Measurement {
  perSecond: number
  p50Ms: number
  p99Ms: number
  cpuMsEach: number
}

interface Timing {
  elapsedMs: number
  cpuMs: number
  latenciesMs: number[]
}

/** Each client makes one call after another for as long as `more` says so. */
export async function drive(
  { server }: Contender,
  more: (started: number) => boolean,
  call: (index: number) => Promise<unknown>,
): Promise<Timing> {
  const latenciesMs: number[] = []
  const cpuBefore = server.cpuMs()
  const startedAt = performance.now()
  let started = 0
  async function client(): Promise<void> {
    while (more(started)) {
      const index = started++
      const sentAt = performance.now()
      await call(index)
      latenciesMs[index] = performance.now() - sentAt
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, client))
  return { elapsedMs: performance.now() - startedAt, cpuMs: server.cpuMs() - cpuBefore, latenciesMs }
}

async function driveEach<In, Out>(
  contender: Contender,
  inputs: In[],
  call: (input: In) => Promise<Out>,
): Promise<[Out[], Timing]> {
  const outputs: Out[] = []
  const timing = await drive(
    contender,
    (started) => started < inputs.length,
    async (index) => {
      outputs[index] = await call(inputs[index] as In)
    },
  )
  return [outputs, timing]
}

/** Waves of fresh wallets: all ask for a challenge, sign with the clock stopped, then all verify. */
export async function measureSignIns(
  contender: Contender,
  roundMs = ROUND_MS,
): Promise<{ measurement: Measurement; credentials: Credential[] }> {
  const total: Timing = { elapsedMs: 0, cpuMs: 0, latenciesMs: [] }
  const credentials: Credential[] = []
  while (total.elapsedMs < roundMs) {
    const wallets = Array.from({ length: WAVE_SIZE }, newWallet)
    const [challenges, asking] = await driveEach(contender, wallets, async (wallet) => ({
      wallet,
      message: await contender.challenge(wallet.address),
    }))
    const signed = challenges.map(
      ({ wallet, message }) => [wallet.address, message, wallet.sign(message)] as const,
    )
    const [issued, verifying] = await driveEach(contender, signed, (proof) => contender.verify(...proof))

    credentials.push(...issued)
    total.elapsedMs += asking.elapsedMs + verifying.elapsedMs
    total.cpuMs += asking.cpuMs + verifying.cpuMs
    total.latenciesMs.push(
      ...asking.latenciesMs.map((ms, index) => ms + (verifying.latenciesMs[index] as number)),
    )
  }
  assert.equal(new Set(credentials.map(({ userId }) => userId)).size, credentials.length)
  return { measurement: summarize(total), credentials }
}

/** Checks the sessions in turn, over and over. Halfway, `victim` is revoked and must fail its very next check. */
export async function measureChecks(
  contender: Contender,
  credentials: Credential[],
  victim: Credential,
  roundMs = ROUND_MS,
): Promise<Measurement> {
  async function revokeVictim(): Promise<void> {
    await sleep(roundMs / 2)
    assert.equal(await contender.check(victim), true)
    await contender.revoke(victim)
    assert.equal(await contender.check(victim), false)
  }
  const endsAt = performance.now() + roundMs
  const checking = drive(
    contender,
    () => performance.now() < endsAt,
    async (index) => {
      assert.ok(await contender.check(credentials[index % credentials.length] as Credential))
    },
  )
  const [timing] = await Promise.all([checking, revokeVictim()])
  return summarize(timing)
}

/** Checks each session once. */
export async function measureFirstChecks(
  contender: Contender,
  credentials: Credential[],
): Promise<Measurement> {
  const [, timing] = await driveEach(contender, credentials, async (credential) =>
    assert.ok(await contender.check(credential)),
  )
  return summarize(timing)
}

function summarize({ elapsedMs, cpuMs, latenciesMs }: Timing): Measurement {
  return {
    perSecond: (latenciesMs.length * 1000) / elapsedMs,
    p50Ms: percentile(latenciesMs, 0.5),
    p99Ms: percentile(latenciesMs, 0.99),
    cpuMsEach: cpuMs / latenciesMs.length,
  }
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * share)] as number
}
