/** The one file of a site's data that keeps its name. All else is reached from it, and named by its content. */
export const ROOT_FILE = 'data/root.json';

export interface Root {
  /** For each entry, the packs of code that it starts with. */
  readonly code: Readonly<Record<'library' | 'search', readonly string[]>>;
  /** By name, the piece that holds each relation's directory. */
  readonly relations: Readonly<Record<string, string>>;
}

/** Modules in one compressed file, since a plain file server compresses nothing. */
export interface CodePack {
  /** By name. Each names another as `"qdb:NAME"`, and loads one later by `qdbImport("NAME")`. */
  readonly modules: Readonly<Record<string, string>>;
  /** Only in the first pack: for each module that is loaded later, the packs that it needs. */
  readonly needs?: Readonly<Record<string, readonly string[]>>;
}
