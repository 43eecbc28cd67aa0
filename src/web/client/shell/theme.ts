const KEY = 'qdb-theme';
const { dataset } = document.documentElement;

const systemTheme = () => (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light');

export function restoreTheme(): void {
  dataset.theme = localStorage.getItem(KEY) ?? '';
}

/** A choice that agrees with the system is forgotten, so the page follows the system again. */
export function switchTheme(): void {
  const other = (dataset.theme || systemTheme()) === 'dark' ? 'light' : 'dark';
  localStorage.setItem(KEY, other === systemTheme() ? '' : other);
  restoreTheme();
}

/** Whether there is room for two columns, as the styles judge it. */
export function isWide(): boolean {
  return matchMedia('(min-width: 56rem)').matches;
}
