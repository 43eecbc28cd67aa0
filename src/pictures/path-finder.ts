import { type BigIntStats, readdirSync, statSync } from 'node:fs';
import { join, parse, resolve, sep } from 'node:path';
import { unlessRefused } from '../base/errors.js';
import { addTo } from '../base/group-by.js';
import { markToWatch } from '../reading/stamp.js';
import { stampOf } from '../store/disk.js';

export type Lookup =
  | { readonly found: true; readonly path: string; readonly stats: BigIntStats }
  /** `deadEnd` is the folder or file whose `mark` has to change before another look can end differently. */
  | { readonly found: false; readonly deadEnd: string; readonly mark: string };

interface Listing {
  readonly mark: string;
  /** The names in the folder, by their loose form. */
  readonly spellings: Map<string, string[]>;
}

/** Undefined for whatever cannot be reached: a name that is too long, a loop of links, a closed folder. */
function statsOf(path: string): BigIntStats | undefined {
  if (path.includes('\0')) return undefined;
  return unlessRefused(() => statSync(path, { bigint: true, throwIfNoEntry: false }));
}

export function markOf(path: string, stats = statsOf(path)): string {
  return markToWatch(stampOf(stats));
}

function looseName(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/**
 * Finds files by paths that were typed on another system: with backslashes, in another letter case or another
 * Unicode form. It remembers the folders that it has listed, so make a new one for each task.
 */
export class PathFinder {
  readonly #listings = new Map<string, Listing>();

  constructor(private readonly base: string) {}

  /** The absolute path, if a file is there. */
  find(typed: string): string | undefined {
    const lookup = this.lookUp(typed);
    return lookup.found ? lookup.path : undefined;
  }

  lookUp(typed: string): Lookup {
    const path = resolve(this.base, typed);
    const stats = statsOf(path);
    return stats?.isFile() ? { found: true, path, stats } : this.#walk(resolve(this.base, typed.replaceAll('\\', '/')));
  }

  #walk(wanted: string): Lookup {
    let path = wanted.startsWith(this.base + sep) ? this.base : parse(wanted).root;
    for (const name of wanted.slice(path.length).split(sep).filter(Boolean)) {
      const listing = this.#listing(path);
      const spellings = listing.spellings.get(looseName(name)) ?? [];
      const composed = name.normalize('NFC');
      const best = spellings.includes(name)
        ? name
        : (spellings.find((spelling) => spelling.normalize('NFC') === composed) ?? spellings[0]);
      // A folder can be open to passing through and closed to listing.
      if (best === undefined && !statsOf(join(path, name))) return { found: false, deadEnd: path, mark: listing.mark };
      path = join(path, best ?? name);
    }
    const stats = statsOf(path);
    if (stats?.isFile()) return { found: true, path, stats };
    return { found: false, deadEnd: path, mark: markOf(path, stats) };
  }

  #listing(folder: string): Listing {
    let listing = this.#listings.get(folder);
    if (listing) return listing;
    listing = { mark: markOf(folder), spellings: new Map() };
    this.#listings.set(folder, listing);
    for (const name of unlessRefused(() => readdirSync(folder).sort()) ?? []) {
      const loose = looseName(name);
      addTo(listing.spellings, loose, name);
    }
    return listing;
  }
}
