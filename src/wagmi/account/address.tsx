import { type ReactElement, useEffect, useState } from 'react'
import { Button } from '../controls.js'
import { Icon } from '../icons/icon.js'
import { checksummed, shortAddress } from '../labels.js'
import { useTexts } from '../texts/texts-provider.js'

const COPIED_FOR_MS = 2000

/** An address in short, with a button that copies all of it. */
export function Address({ address }: { address: string }): ReactElement {
  const texts = useTexts()
  const [copy, setCopy] = useState<'done' | 'blocked'>()
  const [whole, short] = [checksummed(address), shortAddress(address)]

  useEffect(() => {
    if (copy !== 'done') return
    const timer = setTimeout(() => setCopy(undefined), COPIED_FOR_MS)
    return () => clearTimeout(timer)
  }, [copy])

  async function write(): Promise<void> {
    try {
      await navigator.clipboard.writeText(whole)
      setCopy('done')
    } catch {
      // The whole address then shows, to be copied by hand.
      setCopy('blocked')
    }
  }

  return (
    <span className="siwegate-address">
      <bdi className={copy === 'blocked' ? undefined : 'siwegate-short'} dir="ltr" title={whole}>
        {copy === 'blocked' ? whole : short}
      </bdi>
      <Button look="icon" aria-label={texts.copyAddress(short)} onClick={write}>
        <Icon name={copy === 'done' ? 'check' : 'copy'} />
      </Button>
      <span className="siwegate-unseen" role="status">
        {copy === 'done' && texts.copied}
      </span>
    </span>
  )
}
