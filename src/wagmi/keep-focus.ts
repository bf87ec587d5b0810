const GROUP = '.siwegate, .siwegate-stack, .siwegate-section'
const HEADING = '[tabindex="-1"]'

/**
 * A ref for a part whose controls come and go. When the one that had the focus is removed, the nearest group that is
 * left takes it: at its heading, or else at its first button.
 */
export function keepFocus(part: HTMLElement | null): void {
  if (!part) return
  let path: Element[] = []
  part.addEventListener('focusin', (event) => {
    const around = event.composedPath()
    path = around.slice(0, around.indexOf(part) + 1) as Element[]
  })

  new MutationObserver(() => {
    if (!path[0] || path[0].isConnected) return
    const groups = path.filter((one) => one.isConnected && one.matches(GROUP))
    path = []
    const { activeElement, body } = part.ownerDocument
    if (activeElement !== body) return
    groups
      .map((group) => group.querySelector<HTMLElement>(HEADING) ?? group.querySelector('button'))
      .find(Boolean)
      ?.focus({ preventScroll: true })
  }).observe(part, { childList: true, subtree: true })
}
