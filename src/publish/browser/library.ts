import type { OpenOptions } from '../../relation/open.js';
import type { Edition } from '../../relation/published/edition.js';
import { PublishedRelation, SiteReaders } from '../../relation/published/published-relation.js';

export { QdbError } from '../../base/errors.js';
export { KeyList } from '../../query/key-list.js';

/** The class `Relation` of one site. */
export function relationOn(latest: () => Promise<Edition>) {
  return class Relation extends PublishedRelation {
    /** Opens the relation of that name, as the site has it now. */
    static async open(name: string, { onWarning }: Pick<OpenOptions, 'onWarning'> = {}): Promise<Relation> {
      const readers = new SiteReaders(await latest(), { progress() {}, warn: (message) => onWarning?.(message) });
      return new Relation(await readers.get(name));
    }
  };
}
