import type { Thumbnail, ThumbnailOptions } from '../../index.js';
import { drawThumbnail, type ThumbnailRequest } from '../../pictures/thumbnails.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { versionOfPicture } from '../../relation/pictures/shown.js';
import type { JobContext } from './messages.js';
import { existing } from './views.js';

export async function thumbnail(
  { relation }: JobContext,
  {
    id,
    mask,
    ...options
  }: ThumbnailOptions & { readonly id: number; readonly picture: number; readonly mask?: number },
): Promise<Thumbnail & { readonly version: string | undefined }> {
  const record = await existing(relation, id);
  const version = versionOfPicture(relation, record, options.picture);
  return { ...(await relation[INTERNAL].thumbnail(record, options, mask)), version };
}

export function previewUpload(
  _: JobContext,
  request: ThumbnailRequest & { readonly file: string },
): Promise<Thumbnail> {
  return drawThumbnail(request.file, request);
}
