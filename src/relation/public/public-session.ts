import { resolve } from 'node:path';
import { QdbError } from '../../base/errors.js';
import { hexFingerprint } from '../../base/hashing.js';
import type { Reporter } from '../../base/reporter.js';
import type { UserFeature } from '../../pictures/user-feature.js';
import { CACHE_NAMES } from '../../reading/names.js';
import type { Survey } from '../../reading/survey.js';
import { withAccessOfRelation } from '../../store/access.js';
import type { FileSystem } from '../../store/file-system.js';
import { RelatedFolders } from '../related-folders.js';
import { Session } from '../session.js';
import { unavailable } from './unavailable.js';
import { ViewCache } from './view-cache.js';
import { ViewMaker } from './view-maker.js';

/**
 * A relation as the public sees it. It answers from a derived relation that has only what is public, with an index of
 * its own, so nothing above it has to know what is private. docs/private.md describes it.
 */
export class PublicSession extends Session {
  override readonly isPublic = true;
  readonly maker: ViewMaker;

  constructor(
    shownFolder: string,
    fileSystem: FileSystem,
    reporter: Reporter,
    features?: readonly UserFeature[],
    served?: readonly string[],
  ) {
    const folder = resolve(shownFolder);
    // Which links exist depends on what is served, so each such set has a view of its own.
    const name = CACHE_NAMES.publicView + (served ? `-${hexFingerprint(served.toSorted().join('\n'))}` : '');
    const cache = new ViewCache(name, folder, withAccessOfRelation(fileSystem, folder), reporter);
    super(shownFolder, fileSystem, reporter, features, served, cache);
    this.related = publicRelated(this);
    this.maker = new ViewMaker(shownFolder, cache, { fileSystem, features, served });
  }

  protected override async look(): Promise<Survey> {
    try {
      return await this.maker.survey();
    } catch {
      throw unavailable(this);
    }
  }

  protected override steady(look: Survey): Survey {
    return look;
  }

  /** The history is of the owner's text, and sees that when the view is made from it. */
  override async noticeEdits() {
    return 'done' as const;
  }

  override requireOwner(what: string): never {
    throw new QdbError('usage', `The public view is only for reading records. ${what} needs the owner's view.`);
  }

  override close(): void {
    super.close();
    this.maker.close();
  }
}

/** The way to other relations for anyone but the owner: each is in its public view. */
export function publicRelated(session: Session): RelatedFolders<Session> {
  const { fileSystem, reporter, features, served } = session;
  return new RelatedFolders<Session>(
    session,
    (folder) => new PublicSession(folder, fileSystem, reporter, features, served),
  );
}
