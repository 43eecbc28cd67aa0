import type { RecordThumbnailOptions, Thumbnail } from '../../index.js';
import { drawThumbnail, type ThumbnailRequest } from '../../pictures/thumbnails.js';
import type { Workplace } from './messages.js';
import { existing } from './views.js';

export async function thumbnail(
  { relation }: Workplace,
  { id, ...options }: RecordThumbnailOptions & { readonly id: number; readonly picture: number },
): Promise<Thumbnail & { readonly version: string | undefined }> {
  const record = await existing(relation, id);
  const version = (await relation.pictures(record))[options.picture - 1]?.version;
  return { ...(await relation.thumbnail(record, options)), version };
}

export function previewUpload(_: Workplace, request: ThumbnailRequest & { readonly file: string }): Promise<Thumbnail> {
  return drawThumbnail(request.file, request);
}
