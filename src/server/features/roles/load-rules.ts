import { createReadStream } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { quote } from '../../../shared/quote.js'
import type { WrittenIdentifier } from '../../core/interfaces/sign-in-method.js'
import { chainName } from '../../platform/chains/chain-name.js'
import { findChainId } from '../../platform/config/chains.js'
import { BadValue } from '../../platform/config/reader.js'
import type { Settings } from '../../platform/config/settings.js'
import { SetupError } from '../../platform/config/setup-error.js'
import { UnreadableText } from '../../platform/text/decode-text.js'
import { toMember } from './list-column.js'
import { parseRoles } from './parse-roles.js'
import { type List, readList } from './read-list.js'
import { readRolesJson } from './roles-json.js'
import type { Members, RuleBook } from './rules.js'
import type { RoleOptions, RoleSettings } from './settings.js'
import { type NoteFile, readAtOneMoment, type WatchedFile, watchFile } from './watched-file.js'

/** A download empties its file before it fills it. */
const EMPTIED_AFTER_MS = 60_000

export interface RuleSources {
  settings: Settings & RoleSettings
  /** What a list may hold. */
  identifiers: readonly WrittenIdentifier[]
  /** An app's roles, in place of ROLES_FILE. */
  given?: RoleOptions['roles']
}

export interface ListFile {
  path: string
  list: WatchedFile<List>
}

export interface LoadedRules {
  book: RuleBook
  /** By path and column. */
  lists: ReadonlyMap<string, ListFile>
}

/** Reads the roles and the lists that they name, apart from those in `before`. Throws a SetupError. */
export async function loadRules(
  { settings, identifiers, given }: RuleSources,
  before?: LoadedRules,
  note?: NoteFile,
): Promise<LoadedRules> {
  const file = given === undefined ? settings.rolesFile : undefined
  const source = file ? `ROLES_FILE (${file})` : 'the option `roles`'
  const lists = new Map<string, ListFile>()

  const book = await parseRoles(file ? await readRolesFile(file, source) : given, source, {
    async chain(written) {
      const id = await findChainId(written)
      if (id === undefined)
        throw new BadValue(`names the unknown chain ${quote(written)}: use its numeric id`)
      return { id, name: await chainName(id), hasRpc: settings.rpcUrls.has(id) }
    },
    member(text) {
      const member = toMember(text.trim(), identifiers)
      if (member !== undefined) return member
      throw new BadValue(`has the member ${quote(text)}, which is no wallet or email address`)
    },
    async list(name, column) {
      const path = resolve(file ? dirname(file) : settings.directory, name)
      const key = JSON.stringify([path, column])
      const known = lists.get(key) ?? before?.lists.get(key)
      if (!known) await note?.(path)
      const opened = known ?? (await openList(path, column, identifiers))
      lists.set(key, opened)
      return membersOf(opened)
    },
  })
  const named = {
    REQUIRED_ROLE: settings.requiredRole,
    REFUSED_ROLE: settings.refusedRole,
    ADMIN_ROLE: settings.admin?.role,
  }
  for (const [setting, role] of Object.entries(named)) {
    if (role && !book.has(role))
      throw new SetupError(`${setting} is ${quote(role)}, but ${source} has no such role.`)
  }
  return { book, lists }
}

/** A function made inside `loadRules` would keep `before`, and so every list that was ever loaded. */
function membersOf({ list }: ListFile): Members {
  return { has: (identifier) => list.value.members.has(identifier) }
}

function readRolesFile(path: string, source: string): Promise<unknown> {
  return readRolesJson(createReadStream(path)).catch((error) => {
    const problem = problemOf(error)
    throw problem ? new SetupError(`${source} ${problem}.`) : error
  })
}

async function openList(
  path: string,
  column: string | undefined,
  identifiers: readonly WrittenIdentifier[],
): Promise<ListFile> {
  let file: WatchedFile<List> | undefined
  const read = (): Promise<List> =>
    readAtOneMoment(path, (bytes) => readList(bytes, column, identifiers, file?.value.header)).catch(
      (error) => {
        const problem = problemOf(error)
        throw problem ? new BadValue(`uses the list ${path}, which ${problem}`) : error
      },
    )
  const delayFor = (next: List, current: List): number =>
    next.members.size === 0 && current.members.size > 0 ? EMPTIED_AFTER_MS : 0
  file = await watchFile(path, read, delayFor)
  return { path, list: file }
}

/** Continues a file's name. Undefined for an error that is not about the file. */
function problemOf(error: unknown): string | undefined {
  if (error instanceof UnreadableText) return error.message
  const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException
  if (!syscall) return undefined
  if (code === 'ENOENT') return 'does not exist'
  return code === 'EISDIR' ? 'is a folder' : `cannot be read (${code})`
}
