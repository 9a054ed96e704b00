// The built page, served as docs/web.md says, in headless Chromium.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

import { chromium } from 'playwright-core';

const SITE = fileURLToPath(new URL('../site', import.meta.url));
/** Only a failing test waits this long. */
const PATIENCE_MILLISECONDS = 90_000;

async function serve() {
  const words = ['-u', '-m', 'http.server', '0', '--bind', '127.0.0.1', '--directory', SITE];
  const server = spawn('python3', words, { stdio: ['ignore', 'pipe', 'ignore'] });
  process.on('exit', () => server.kill());
  for await (const line of createInterface(server.stdout)) {
    return { server, origin: `http://127.0.0.1:${/port (\d+)/.exec(line)[1]}` };
  }
  throw new Error('the server did not start');
}

export async function launch() {
  const { server, origin } = await serve();
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ['--disable-gpu', '--disable-quic'] });
  return {
    /** Opens an address for `use`. A script error, a dialog or an outside request is a failure. */
    async visit(search, use, options = {}) {
      const context = await browser.newContext(options);
      context.setDefaultTimeout(PATIENCE_MILLISECONDS);
      const page = await context.newPage();
      const faults = [];
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
      page.on('dialog', (dialog) => dialog.dismiss(faults.push('a dialog opened')));
      context.on('request', (request) => new URL(request.url()).origin === origin || faults.push(request.url()));
      try {
        await page.goto(`${origin}/${search}`);
        await use(page);
        assert.deepEqual(faults, []);
      } finally {
        await context.close();
      }
    },
    async close() {
      await browser.close();
      server.kill();
    },
  };
}
