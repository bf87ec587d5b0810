import axe from 'axe-core'
import type { Page } from 'playwright-core'
import { expect } from 'vitest'

const SIZES = { phone: { width: 320, height: 720 }, desktop: { width: 1100, height: 800 } }

/** The shortened addresses that run over two lines, or out of their paragraph. */
function brokenAddresses(part: Element) {
  const walker = document.createTreeWalker(part, NodeFilter.SHOW_TEXT)
  const broken: string[] = []
  while (walker.nextNode()) {
    for (const { 0: address, index } of walker.currentNode.textContent.matchAll(/\w{4,6}…\w{4}/g)) {
      const range = new Range()
      range.setStart(walker.currentNode, index)
      range.setEnd(walker.currentNode, index + address.length)
      const lines = new Set([...range.getClientRects()].map(({ top }) => top))
      const paragraph = walker.currentNode.parentElement.closest('p')
      if (lines.size > 1 || paragraph?.scrollWidth > paragraph?.clientWidth) broken.push(address)
    }
  }
  return broken
}

/** What `selector` shows fits and passes axe, in light and dark. With SCREENSHOTS set, pictures go to that folder. */
export async function audit(page: Page, selector: string, name: string) {
  if (await page.evaluate(() => !window.axe)) await page.evaluate(axe.source)
  for (const [device, size] of Object.entries(SIZES)) {
    await page.setViewportSize(size)
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme })
      const { violations } = await page.evaluate(
        (part) =>
          window.axe.run(part, {
            resultTypes: ['violations'],
            preload: false,
            rules: { 'label-content-name-mismatch': { enabled: true } },
          }),
        selector,
      )
      expect(
        violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`)),
      ).toEqual([])
      const folder = process.env.SCREENSHOTS
      if (folder) await page.screenshot({ path: `${folder}/${name}-${device}-${colorScheme}.png` })
    }
    const overflow = await page
      .locator(selector)
      .evaluate((part) => [
        part.scrollWidth - part.clientWidth,
        Math.max(0, part.getBoundingClientRect().right - innerWidth),
      ])
    expect(overflow).toEqual([0, 0])
    expect(await page.locator(selector).evaluate(brokenAddresses)).toEqual([])
  }
}
