import { join } from 'node:path';
import { QdbError } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import type { RefreshOptions } from '../../keywords/take-snapshot.js';
import type { Resolver } from '../../query/context.js';
import { NAMES } from '../../reading/names.js';
import { markToWatch } from '../../reading/stamp.js';
import { needsPublicView } from '../../schema/private.js';
import { disk } from '../../store/disk.js';
import { Session } from '../session.js';
import { publicRelated } from './public-session.js';
import { unavailable } from './unavailable.js';

/** A relation with nothing private, which a server shows to a visitor as it is. It refuses once that has changed. */
export class VisitorSession extends Session {
  override related: Resolver = publicRelated(this);
  #schemaMark = '';

  override async showsAll(): Promise<boolean> {
    const mark = markToWatch(disk.stamp(join(this.folder, NAMES.schema)));
    if (!mark || mark !== this.#schemaMark) await this.readSchema();
    this.#schemaMark = mark;
    return !needsPublicView(this.schema);
  }

  override read<Result>(task: (snapshot: Snapshot) => Result | Promise<Result>, options?: RefreshOptions) {
    return super.read((snapshot) => {
      if (needsPublicView(snapshot.schema)) throw unavailable(this);
      return task(snapshot);
    }, options);
  }

  /** A faulty Schema may have been meant to mark something, and its error quotes it. */
  override explain(error: unknown): unknown {
    return error instanceof QdbError && error.code === 'schema' ? unavailable(this) : super.explain(error);
  }
}
