import { Zoomable } from '../../pictures/zoom/zoomable.js';
import type { StoredRecord } from '../../records/stored-record.js';
import type { Session } from '../session.js';
import { fileOfPicture } from './shown.js';

/** A picture of a record, counted from 1, or a file that no record names yet. */
export type ZoomSource = { readonly record: StoredRecord; readonly picture: number } | { readonly upload: string };

export interface ZoomView {
  /** From 1. */
  readonly page?: number | undefined;
  /** No cut has more detail than a picture of this size. */
  readonly largestSide?: number | undefined;
}

export function zoomableOf(session: Session, source: ZoomSource, view: ZoomView): Promise<Zoomable> {
  const { file, name } =
    'upload' in source
      ? { file: source.upload, name: 'The upload' }
      : fileOfPicture(session, source.record, source.picture);
  return Zoomable.open(session.cache, file, { page: view.page, largestSide: view.largestSide, name });
}
