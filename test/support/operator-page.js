// The operator's page on a tablet.

async function openTablet(editor, options = {}) {
  const browser = editor.page.context().browser();
  const page = await browser.newPage({ viewport: { width: 1024, height: 768 }, hasTouch: true, ...options });
  page.on('pageerror', (error) => editor.errors.push(error.message));
  await page.goto(`${editor.url}dashboard`);
  const group = (name) =>
    page.locator('.nrdb-ui-group', { has: page.locator('.v-card-title').getByText(name, { exact: true }) });
  const tap = (name, within = page) => within.getByRole('button', { name, exact: true }).tap();
  const type = (name, text) => page.getByRole('textbox', { name }).fill(text);
  return {
    ...{ page, group, tap, type },
    open: (name) => page.locator(`[data-nav] [href$="/${name}"], [href$="/dashboard/${name}"]`).first().tap(),
    row: (name, text) => group(name).getByRole('row').filter({ hasText: text }),
    /** Waits for a box with this text, and answers it. */
    async answer(text, button) {
      const box = page.locator('.v-snackbar', { hasText: text });
      await tap(button, box);
      await box.waitFor({ state: 'hidden' });
    },
    async preview({ order, article, batch, count }) {
      await type('Order number', order);
      await type('Article', article);
      await page.getByRole('spinbutton').fill(String(count));
      await group('New order').locator('.v-field[role=combobox]').tap();
      await page.getByRole('option', { name: batch }).tap();
      await tap('Preview');
    },
    async upload(name, text) {
      const another = page.getByText('Upload Another File');
      if (await another.isVisible()) await another.tap();
      await page
        .locator('input[type=file]')
        .setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });
      await tap('Upload');
    },
  };
}

module.exports = { openTablet };
