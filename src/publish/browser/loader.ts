import { type CodePack, ROOT_FILE, type Root } from './root.js';

/* All the code that a site sends uncompressed. It is in `qdb.js` and in the searching page, so it stays small. */

/** Browsers fail when thousands of requests wait at once. */
const MOST_AT_ONCE = 32;
const REPLACED = 'This site has been published again. Load the page again.';

/** The edition that a site had when this was made. */
export class SiteFiles {
  /** Called when a piece is gone because there is a newer edition. */
  onReplaced = () => {};
  readonly #early = new Map<string, Promise<Uint8Array>>();
  readonly #waiting: (() => void)[] = [];
  #fetching = 0;

  private constructor(
    /** The top of the site. */
    readonly base: URL,
    readonly root: Root,
  ) {}

  static async at(base: URL): Promise<SiteFiles> {
    const url = new URL(ROOT_FILE, base);
    const response = await fetch(url, { cache: 'no-cache' } as RequestInit);
    if (!response.ok) throw new Error(`${url} cannot be fetched (status ${response.status}).`);
    return new SiteFiles(base, (await response.json()) as Root);
  }

  get relations(): Root['relations'] {
    return this.root.relations;
  }

  /** Starts to fetch a piece that will be asked for. */
  expect(path: string): void {
    this.#early.set(path, this.fetchPiece(path));
  }

  readonly fetchPiece = async (path: string): Promise<Uint8Array> => {
    const early = this.#early.get(path);
    if (this.#early.delete(path)) return early!;
    if (this.#fetching < MOST_AT_ONCE) this.#fetching++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      // Some hosts answer for a missing file with a page, which fails here too. So does a piece that is cut short.
      const { body } = await fetch(new URL(path, this.base));
      return new Uint8Array(await new Response(body!.pipeThrough(new DecompressionStream('gzip'))).arrayBuffer());
    } catch {
      throw await this.#whyGone(path);
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#fetching--;
    }
  };

  async #whyGone(path: string): Promise<Error> {
    const now = await SiteFiles.at(this.base).catch(() => this);
    if (JSON.stringify(now.root) === JSON.stringify(this.root)) {
      return new Error(`${new URL(path, this.base)} cannot be fetched. Check the connection, or try again later.`);
    }
    this.onReplaced();
    return Object.assign(new Error(REPLACED), { isReplaced: true });
  }

  /** The site as it is now, for the code that has been loaded from this. */
  async latest(): Promise<SiteFiles> {
    const now = await SiteFiles.at(this.base);
    if (`${now.root.code.library}` !== `${this.root.code.library}`) throw new Error(REPLACED);
    return now;
  }
}

const moduleUrl = (code: string) => URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));

/** Gives what an entry of the site's code exports. */
export async function loadCode<Entry>(site: SiteFiles, entry: keyof Root['code']): Promise<Entry> {
  const code: { modules: Record<string, string>; needs: Record<string, readonly string[]> } = {
    modules: {},
    needs: {},
  };
  const packs = new Map<string, Promise<void>>();
  const fetchPack = async (path: string) => {
    try {
      const { modules, needs }: CodePack = JSON.parse(new TextDecoder().decode(await site.fetchPiece(path)));
      Object.assign(code.modules, modules);
      Object.assign(code.needs, needs);
    } catch (error) {
      packs.delete(path);
      throw error;
    }
  };
  const urls = new Map([
    ['loader', moduleUrl('export let qdbImport; export const set = (to) => { qdbImport = to; };')],
  ]);
  const urlOf = (name: string): string => {
    if (!urls.has(name)) {
      const linked = code.modules[name]!.replace(/"qdb:([\w-]+)"/g, (_, other) => `"${urlOf(other)}"`);
      urls.set(name, moduleUrl(linked));
    }
    return urls.get(name)!;
  };
  const load = async (name: string, needed = code.needs[name] ?? []) => {
    for (const path of needed) if (!packs.has(path)) packs.set(path, fetchPack(path));
    await Promise.all(needed.map((path) => packs.get(path)));
    return import(urlOf(name));
  };
  (await import(urlOf('loader'))).set(load);
  return load(entry, site.root.code[entry]);
}
