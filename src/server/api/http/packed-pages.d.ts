/** The files of dist/app by their paths, gzipped and in base64. scripts/pack-pages.js writes this module. */
export declare const FILES: ReadonlyMap<string, string>
