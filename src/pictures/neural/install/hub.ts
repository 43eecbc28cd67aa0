import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { QdbError } from '../../../base/errors.js';
import { sha256Of } from '../checksum.js';
import { installCommand, type LearnedName, USUAL_MODELS } from '../model.js';
import type { Download } from './download.js';

/** The checksum pins it, whichever revision or mirror it comes from. */
export interface HubFile {
  readonly name: string;
  readonly bytes: number;
  readonly sha256: string;
}

export const WEIGHTS = 'model.safetensors';

/** What each feature's usual model is built from, the weights first. */
export const HUB_FILES: Record<LearnedName, readonly [HubFile, ...HubFile[]]> = {
  neural: [
    { name: WEIGHTS, bytes: 88_249_960, sha256: 'ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1' },
  ],
  meaning: [
    { name: WEIGHTS, bytes: 1_500_800_904, sha256: '612923381c76ec5a9bed335d1c48827e3f2e506ac31b044b63b2031fadee6a0b' },
    {
      name: 'tokenizer.json',
      bytes: 34_363_039,
      sha256: 'cb9140fae3ac5122c972d37adf83e1248471a38147ad76f8215c8872c6fd8322',
    },
  ],
};

const TIMEOUT_SECONDS = 30;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** For messages: `the model.safetensors of facebook/dinov2-small`. */
export function describeFiles(feature: LearnedName): string {
  return `the ${HUB_FILES[feature].map(({ name }) => name).join(' and ')} of ${USUAL_MODELS[feature].name}`;
}

/** Where Hugging Face's own tools have put a file, if they have. */
export async function findInHubCache(feature: LearnedName, file: HubFile): Promise<string | undefined> {
  const { HF_HUB_CACHE, HF_HOME, XDG_CACHE_HOME } = process.env;
  const home = HF_HOME || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'huggingface');
  const snapshots = join(
    HF_HUB_CACHE || join(home, 'hub'),
    `models--${USUAL_MODELS[feature].name.replace('/', '--')}`,
    'snapshots',
  );
  for (const revision of existsSync(snapshots) ? readdirSync(snapshots) : []) {
    const path = join(snapshots, revision, file.name);
    if ((await sha256Of(path)) === file.sha256) return path;
  }
  return undefined;
}

/** The download that the HF_ variables ask for. */
export function hubDownload(feature: LearnedName, file: HubFile): Download {
  const { HF_ENDPOINT, HF_TOKEN, HF_HUB_OFFLINE = '', HF_HUB_DOWNLOAD_TIMEOUT } = process.env;
  if (/^(1|on|yes|true)$/i.test(HF_HUB_OFFLINE)) {
    const way = `Unset it, or name a folder that has ${describeFiles(feature)}: ${installCommand(feature, 'FOLDER')}.`;
    throw new QdbError('not-found', `HF_HUB_OFFLINE forbids downloading the model. ${way}`);
  }
  const endpoint = (HF_ENDPOINT || 'https://huggingface.co').replace(/\/+$/, '');
  if (!/^https?:\/\//i.test(endpoint) || !URL.canParse(endpoint)) {
    throw new QdbError('usage', 'HF_ENDPOINT must be an address that starts with https:// or http://.');
  }
  const seconds = Number(HF_HUB_DOWNLOAD_TIMEOUT) > 0 ? Number(HF_HUB_DOWNLOAD_TIMEOUT) : TIMEOUT_SECONDS;
  return {
    ...file,
    url: new URL(`${endpoint}/${USUAL_MODELS[feature].name}/resolve/main/${file.name}`),
    token: HF_TOKEN?.trim(),
    timeoutMs: Math.min(seconds * 1000, LONGEST_TIMER_MS),
  };
}
