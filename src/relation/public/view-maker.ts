import { hexFingerprint } from '../../base/hashing.js';
import { SILENT } from '../../base/reporter.js';
import type { UserFeature } from '../../pictures/user-feature.js';
import type { Cache } from '../../reading/cache.js';
import { TextChanged } from '../../reading/storage.js';
import type { Survey } from '../../reading/survey.js';
import type { Attribute } from '../../schema/schema.js';
import type { FileSystem } from '../../store/file-system.js';
import { isAmong, RelatedFolders } from '../related-folders.js';
import { Session } from '../session.js';
import { type LinkTest, linkTest, publicKey } from './link-targets.js';
import { publicSchemaText, shownAttributes } from './public-schema.js';
import { type ShownRecords, shownRecords } from './shown-records.js';
import { storedState, surveyOf, type ViewState, writeView } from './view-text.js';

export interface ViewSetting {
  readonly fileSystem: FileSystem;
  readonly features: readonly UserFeature[] | undefined;
  /** The only relations that the view's links may lead to. `Public` itself is not held to them. */
  readonly served: readonly string[] | undefined;
}

/** Keeps the files of a public view in step with the owner's text. It is the only code that sees both. */
export class ViewMaker {
  readonly #owner: Session;
  #state: ViewState | undefined;

  constructor(
    shownFolder: string,
    private readonly cache: Cache,
    private readonly setting: ViewSetting,
  ) {
    // What the owner's side has to say, and even how much it has to index, is not for a visitor.
    const open = (folder: string) => new Session(folder, setting.fileSystem, SILENT, setting.features);
    this.#owner = open(shownFolder);
    this.#owner.related = new RelatedFolders(this.#owner, open);
  }

  /** The view's files, as the relation and the targets of its links are now. */
  survey(): Promise<Survey> {
    const { cache } = this;
    const owner = this.#owner;
    return owner.read(async (snapshot) => {
      const records = await shownRecords(owner, snapshot);
      const { mark } = await this.#targets(records, () => undefined);
      for (const stateOf of [() => this.#state, () => storedState(cache)]) {
        this.#state = stateOf();
        const standing = this.#state?.mark === mark && surveyOf(cache, owner.folder, this.#state);
        if (standing) return standing;
      }
      const { found: links, ...now } = await this.#targets<LinkTest>(records, linkTest);
      const attributes = shownAttributes(snapshot.schema, (link) => links.has(link));
      const schemaText = publicSchemaText(snapshot.schema, attributes);
      this.#state = writeView(cache, owner.files, { mark: now.mark, schemaText, records, attributes, links });
      const made = surveyOf(cache, owner.folder, this.#state);
      if (!made) throw new TextChanged();
      return made;
    });
  }

  close(): void {
    this.#owner.close();
  }

  /** Applies `use` to the target of each link that exists in the view. The mark is of the records and those targets. */
  async #targets<Found>(own: ShownRecords, use: (target: ShownRecords, key: Attribute) => Found) {
    const found = new Map<Attribute, Found>();
    const marks = [own.mark];
    for (const attribute of own.snapshot.schema.all) {
      if (!attribute.link || attribute.private) continue;
      const take = (target: ShownRecords) => {
        const key = publicKey(attribute, target);
        if (!key) return;
        found.set(attribute, use(target, key));
        marks.push(attribute.path, target.mark);
      };
      const { relation } = attribute.link;
      const end = relation === '.' ? this.#owner : await this.#owner.related.open(this.#owner, relation);
      if (end === this.#owner) take(own);
      else if (end && isAmong(this.setting.served, end.folder)) {
        await end.read(async (snapshot) => take(await shownRecords(end, snapshot)));
      }
    }
    return { found, mark: hexFingerprint(marks.join('\n')) };
  }
}
