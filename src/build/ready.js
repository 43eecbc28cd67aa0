// Installs and builds where that is needed, so that `npm start` and `npm test` work in a bare clone.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { isNewer, root, sourceFingerprint } from './sources.js';

process.chdir(root);
if (isNewer('package-lock.json', 'node_modules/.package-lock.json')) {
  execSync('npm ci --include=dev', { stdio: 'inherit' });
}
if (!existsSync('dist/built-from') || readFileSync('dist/built-from', 'utf8') !== sourceFingerprint()) {
  execFileSync(process.execPath, ['src/build/build.js'], { stdio: 'inherit' });
}
