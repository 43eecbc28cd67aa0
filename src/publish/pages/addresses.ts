/* Where the plain pages lie. Each path starts at the top of the site, and is not yet spelt as an address. */

export const FRONT_PAGE = 'index.html';
export const STYLESHEET = 'style.css';

/** A relation may have any name, so all are in a folder of their own. */
export function fileOf(relation: string, name: string): string {
  return `records/${relation}/${name}`;
}

/** A record's number is never given to another, so this address lasts. */
export function recordPage(relation: string, id: number): string {
  return fileOf(relation, `${id}.html`);
}

export function listPage(relation: string, page: number): string {
  return fileOf(relation, page === 1 ? 'index.html' : `list-${page}.html`);
}

export function addressOf(path: string): string {
  return /^[\w./-]*$/.test(path) ? path : path.split('/').map(encodeURIComponent).join('/');
}
