import { english, type Texts } from '../../src/shared/english.js'
import { page } from './environment.js'
import { fromFile } from './from-file.js'

/** Every text of the page. It is fixed before the first render, so no hook is needed to read it. */
export const texts: Texts = page.texts ? fromFile(page.texts) : english
