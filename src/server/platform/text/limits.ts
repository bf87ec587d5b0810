// For every file that users bring. docs/limits.md states them.

export const MAX_LINE_LENGTH: number = 1024 * 1024
export const MAX_COLUMNS = 10_000
export const MAX_NESTING = 64
/** With the header. */
export const MAX_TITLE_ROWS = 50
