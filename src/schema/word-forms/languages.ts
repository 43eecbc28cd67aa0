/** The other forms of one word. Words are folded, as the index has them. */
export interface Forms {
  /** Each form begins with one of these, which spares testing the rest of a dictionary. */
  readonly starts: readonly string[];
  has(other: string): boolean;
}

export type FormsOf = (word: string) => Forms;

export interface SnowballLanguage {
  load(): Promise<{ stemmer(word: string): string }>;
  /** Letters that the stemmer looks for in endings, and that folding makes plain. */
  readonly accents?: string;
  /** Its words also change at their start. */
  readonly hasPrefixes?: boolean;
}

export const SNOWBALL_LANGUAGES: Readonly<Record<string, SnowballLanguage>> = {
  arabic: { load: () => import('@orama/stemmers/arabic'), accents: 'ةى', hasPrefixes: true },
  danish: { load: () => import('@orama/stemmers/danish'), accents: 'ø' },
  dutch: { load: () => import('@orama/stemmers/dutch') },
  finnish: { load: () => import('@orama/stemmers/finnish'), accents: 'äö' },
  french: { load: () => import('@orama/stemmers/french'), accents: 'éèâî' },
  german: { load: () => import('@orama/stemmers/german') },
  greek: { load: () => import('@orama/stemmers/greek') },
  hindi: { load: () => import('@orama/stemmers/indian') },
  hungarian: { load: () => import('@orama/stemmers/hungarian'), accents: 'áéóöőúüű' },
  indonesian: { load: () => import('@orama/stemmers/indonesian'), hasPrefixes: true },
  irish: { load: () => import('@orama/stemmers/irish'), accents: 'áéíóú', hasPrefixes: true },
  italian: { load: () => import('@orama/stemmers/italian'), accents: 'àèìò' },
  lithuanian: { load: () => import('@orama/stemmers/lithuanian'), accents: 'ąęėįųūč' },
  nepali: { load: () => import('@orama/stemmers/nepali') },
  norwegian: { load: () => import('@orama/stemmers/norwegian') },
  portuguese: { load: () => import('@orama/stemmers/portuguese'), accents: 'áâãçéêíõ' },
  romanian: { load: () => import('@orama/stemmers/romanian'), accents: 'ăâîşţ' },
  russian: { load: () => import('@orama/stemmers/russian') },
  spanish: { load: () => import('@orama/stemmers/spanish'), accents: 'áéíó' },
  swedish: { load: () => import('@orama/stemmers/swedish'), accents: 'ö' },
  tamil: { load: () => import('@orama/stemmers/tamil') },
  turkish: { load: () => import('@orama/stemmers/turkish'), accents: 'ıüşğç' },
};

/** What the setting `Language` takes. */
export const LANGUAGES = ['english', ...Object.keys(SNOWBALL_LANGUAGES)].sort();
