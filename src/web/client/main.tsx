import { render } from 'preact';
import { App } from './shell/app.js';
import { followLinks } from './shell/router.js';
import { restoreTheme } from './shell/theme.js';

restoreTheme();
followLinks();
render(<App />, document.body.appendChild(document.createElement('div')));
