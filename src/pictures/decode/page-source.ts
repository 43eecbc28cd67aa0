/** A picture file, by its path or its content. */
export type PictureFile = string | Uint8Array;

/** What can be decoded: a file's first page, or a later one, counted from 1. */
export type PictureSource = PictureFile | { readonly file: PictureFile; readonly page: number };

export function pageOf(file: PictureFile, page = 1): PictureSource {
  return page === 1 ? file : { file, page };
}

export function fileAndPage(source: PictureSource): { readonly file: PictureFile; readonly page: number } {
  return typeof source === 'object' && 'page' in source ? source : { file: source, page: 1 };
}

/** What messages call a page of a file. */
export function describePage(name: string, page = 1): string {
  return page === 1 ? name : `${name}, page ${page}`;
}
