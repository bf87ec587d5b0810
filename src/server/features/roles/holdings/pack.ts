import type { Question } from './read-amounts.js'

/** A call with no `to` may send 48 KiB and return 24 KiB (EIP-3860 and EIP-170). This keeps within both. */
const MAX_BYTES = 32_000
/** A read's contract, gas and length. */
const HEAD_BYTES = 26
/** The stranger and the decimals. */
const READS_OF_AN_ASSET = 2

export function byAsset<Item extends Question>(questions: Item[]): Item[][] {
  const groups = new Map<string, Item[]>()
  for (const question of questions) {
    const group = groups.get(question.asset.key)
    if (group) group.push(question)
    else groups.set(question.asset.key, [question])
  }
  return [...groups.values()]
}

/** Fills as few calls as it can, and never splits a question. */
export function pack<Item extends Question>(questions: Item[]): Item[][] {
  const calls: Item[][] = []
  let room = 0
  for (const group of byAsset(questions)) {
    for (const [index, question] of group.entries()) {
      const { calldata } = question.asset
      const each = HEAD_BYTES + calldata.join('').length / 2 + 32 * (calldata.length - 1)
      room -= each * (question.wallets.length + (index === 0 ? READS_OF_AN_ASSET : 0))
      if (room >= 0) {
        calls.at(-1)?.push(question)
        continue
      }
      calls.push([question])
      room = MAX_BYTES - each * (question.wallets.length + READS_OF_AN_ASSET)
    }
  }
  return calls
}

/** Parts the assets first, and only then the users. No half is empty. */
export function halves<Item extends Question>(questions: Item[]): Item[][] {
  const assets = byAsset(questions)
  const groups = assets.length > 1 ? assets : questions.map((question) => [question])
  const middle = Math.ceil(groups.length / 2)
  return [groups.slice(0, middle).flat(), groups.slice(middle).flat()].filter((half) => half.length > 0)
}
