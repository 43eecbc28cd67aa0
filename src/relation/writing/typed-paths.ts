import { quoted } from '../../base/text.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { pathFromRelation } from '../../pictures/stored-path.js';
import { readAssignments } from '../../records/drafts/assignments.js';
import type { Instance } from '../../records/parse-records.js';
import { everyValue } from '../../records/rules.js';
import type { Attribute } from '../../schema/schema.js';
import { hasType } from '../../schema/schema.js';
import { fileIdentity } from '../../store/file-system.js';
import type { Session } from '../session.js';
import { pathIn } from './confined-paths.js';

const MOST_WARNINGS = 10;

/** Respells the paths of pictures, masks and files that were typed in a shell, so that they start from the relation. */
export class TypedPaths {
  readonly #inRelation: PathFinder;
  readonly #here = new PathFinder(process.cwd());
  readonly #told = new Set<string>();

  constructor(private readonly session: Session) {
    this.#inRelation = new PathFinder(session.folder);
  }

  /** `Name=value` arguments. */
  async inWords(words: readonly string[]): Promise<string[]> {
    const respelt = new Map<string, string>();
    for (const { typed, attribute, action, text } of await readAssignments(this.session.schema, words)) {
      if (!attribute || !typed.trimEnd().endsWith(text)) continue;
      const stored = this.#stored(attribute, text, action !== 'withdraw');
      if (stored !== text) respelt.set(typed, typed.trimEnd().slice(0, -text.length) + stored);
    }
    return words.map((word) => respelt.get(word) ?? word);
  }

  /** A record's values, but for those that stood in it before. */
  inInstances(instances: readonly Instance[], standing: readonly Instance[] = []): readonly Instance[] {
    const respelt = instances.map((instance) => {
      const { attribute, text, fields } = instance;
      if (attribute.type === 'group') return { ...instance, fields: this.inInstances(fields, standing) };
      const stood = pathIn(attribute, text) && everyValue(standing).some((old) => old.text === text);
      return stood ? instance : { ...instance, text: this.#stored(attribute, text, true) };
    });
    return hasType(this.session.schema, 'image', 'file') ? respelt : instances;
  }

  #stored(attribute: Attribute, text: string, isNew: boolean): string {
    const path = pathIn(attribute, text);
    if (!path || /^[a-z]+:\/\//i.test(path)) return text;
    const [own, here] = [this.#inRelation.find(path), this.#here.find(path)];
    if (!own && here) return text.slice(0, -path.length) + pathFromRelation(this.session.folder)(here);
    const named = `${attribute.path} names ${quoted(path)}`;
    if (isNew && !own)
      this.#warn(`${named}, which is neither in ${this.session.shownFolder} nor here. It is stored as typed.`);
    else if (isNew && here && fileIdentity(here) !== fileIdentity(own!)) {
      this.#warn(
        `${named}, which is taken to be the one in ${this.session.shownFolder}. For the one here, give its full path.`,
      );
    }
    return text;
  }

  #warn(message: string): void {
    if (!this.#told.has(message) && this.#told.size < MOST_WARNINGS) this.session.reporter.warn(message);
    this.#told.add(message);
  }
}
