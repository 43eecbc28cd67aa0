import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { unlessRefused } from '../base/errors.js';
import type { LinkEnd, Resolver } from '../query/context.js';
import { NAMES } from '../reading/names.js';
import { disk } from '../store/disk.js';
import { isRelation } from '../store/locate.js';

/** A symbolic link to a relation leads to the same neighbours as its true name. */
const realFolder = (folder: string) => realpathSync.native(folder);

interface Opened extends LinkEnd {
  related: Resolver;
  /** In a server: the real folders of its relations. No other is then within reach. */
  readonly served?: readonly string[] | undefined;
  close(): void;
}

/** Without a list, every relation is within reach. */
export function isAmong(served: readonly string[] | undefined, folder: string): boolean {
  return !served || served.includes(unlessRefused(() => realFolder(folder)) ?? '');
}

/** The relations in the folder that really holds this one, itself included. */
export function namesBeside(folder: string): string[] {
  const parent = dirname(realFolder(folder));
  const names = disk
    .list(parent)
    .filter((name) => !name.startsWith('.') && existsSync(join(parent, name, NAMES.schema)));
  return names.sort();
}

/** The relations on the disk that one open relation reaches, directly or not. Each is opened once, and closed with it. */
export class RelatedFolders<End extends Opened> implements Resolver {
  /** By their real folders. */
  readonly #opened = new Map<string, End>();
  /** By where a link starts and what it says, since finding the real folder would be much of a small query. */
  readonly #found = new Map<string, End>();

  constructor(
    private readonly first: End,
    private readonly make: (shownFolder: string) => End,
  ) {}

  open(from: LinkEnd, path: string): End | undefined {
    const link = `${from.folder}\0${path}`;
    const known = this.#found.get(link);
    if (known && isRelation(known.folder)) return known;
    const folder = resolve(dirname(realFolder(from.folder)), path);
    if (path.includes('\0') || !isRelation(folder) || !isAmong(this.first.served, folder)) return undefined;
    const real = realFolder(folder);
    if (this.#opened.size === 0) this.#opened.set(realFolder(this.first.folder), this.first);
    if (!this.#opened.has(real)) {
      const end = this.make(shownBeside(from, real));
      end.related = this;
      this.#opened.set(real, end);
    }
    this.#found.set(link, this.#opened.get(real)!);
    return this.#opened.get(real);
  }

  neighbours(from: LinkEnd): string[] {
    const parent = dirname(realFolder(from.folder));
    return namesBeside(from.folder).filter((name) => isAmong(this.first.served, join(parent, name)));
  }

  close(from: LinkEnd): void {
    if (from !== this.first) return;
    for (const end of this.#opened.values()) if (end !== from) end.close();
  }
}

/** Relative to the current folder if the user named the first relation so. */
function shownBeside(from: LinkEnd, folder: string): string {
  return from.shownFolder === from.folder ? folder : relative('', folder) || '.';
}
