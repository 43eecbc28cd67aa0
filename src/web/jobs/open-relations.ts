import { QdbError } from '../../base/errors.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { type OpenOptions, SERVING } from '../../relation/open.js';
import { Relation } from '../../relation/relation.js';
import type { Audience, JobMessage } from './messages.js';

type Asker = Pick<JobMessage, 'audience' | 'served'>;

/** The relations of one worker. A job gets only the view that is due to its asker, and has no way to another. */
export class OpenRelations {
  readonly #open = new Map<string, Relation>();

  constructor(private readonly options: OpenOptions) {}

  async get(path: string, asker: Asker): Promise<Relation> {
    const relation = await this.#opened(path, asker.audience, asker.served);
    const isDue = asker.audience !== 'visitor' || (await relation[INTERNAL].showsAll());
    return isDue ? relation : this.#opened(path, 'public', asker.served);
  }

  /** Without those that cannot be opened. */
  async all(asker: Asker): Promise<Relation[]> {
    const relations: Relation[] = [];
    for (const path of asker.served) {
      try {
        relations.push(await this.get(path, asker));
      } catch (error) {
        if (!(error instanceof QdbError)) throw error;
      }
    }
    return relations;
  }

  async #opened(path: string, audience: Audience, served: readonly string[]): Promise<Relation> {
    const key = `${audience} ${path}`;
    const options = {
      ...this.options,
      public: audience === 'public',
      [SERVING]: { relations: served, isForVisitor: audience === 'visitor' },
    };
    const relation = this.#open.get(key) ?? (await Relation.open(path, options));
    this.#open.set(key, relation);
    return relation;
  }
}
