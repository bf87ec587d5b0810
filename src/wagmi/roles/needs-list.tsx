import type { ReactElement } from 'react'
import type { Requirement } from '../../client/api/api-types.js'
import { Address } from '../account/address.js'
import { useTexts } from '../texts/texts-provider.js'

/** The ways to a role. Anyone can make a token of the same name, so each has its contract's address. */
export function NeedsList({ needs }: { needs: Requirement[][] }): ReactElement {
  const texts = useTexts()
  // Lists without names would all read the same.
  const ways = distinct(needs.map(distinct))
  return (
    <ul className="siwegate-needs">
      {ways.map((all) => (
        <li className="siwegate-inset" key={JSON.stringify(all)}>
          {all.map((requirement, index) => (
            <div key={JSON.stringify(requirement)}>
              <p>{texts.requirement(requirement, index > 0)}</p>
              {requirement.contract && <Address address={requirement.contract} />}
            </div>
          ))}
        </li>
      ))}
    </ul>
  )
}

function distinct<Item>(items: Item[]): Item[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()]
}
