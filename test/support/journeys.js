// From an empty flow to a verified print, with the mouse and the keyboard alone. `look` marks the sights.

async function addSimulatedDevice({ page, addConfig }, name, look, field = 'device') {
  await addConfig(field, async () => {
    await page.getByLabel('Name', { exact: true }).fill(name);
    await page.getByLabel('Simulate this device').check();
    await page.getByRole('button', { name: 'Test connection' }).click();
    await page.getByText('Connected to the simulator').waitFor();
    await look('test-connection');
  });
}

/** Puts an Inject node and a node of this type in a row, and opens the second. */
async function startRow(editor, type, y = 200) {
  const inject = await editor.drop('inject', 420, y);
  const node = await editor.drop(type, 660, y);
  await editor.wire(inject, node);
  await editor.page.locator(`[id="${node}"]`).dblclick();
  await editor.opened();
  return { node, run: () => editor.page.locator(`[id="${inject}"] .red-ui-flow-node-button-button`).click() };
}

const label = (language) =>
  async function (editor, look) {
    const { run } = await startRow(editor, 'pxml-print');
    await addSimulatedDevice(editor, 'Labels', look);
    await editor.page.getByRole('button', { name: `Insert a ${language} example` }).click();
    await editor.save();
    await editor.deploy();
    await run();
    await editor.statusShown('printed 1 (simulated)');
    const printed = (await editor.card('Labels')).locator('.markline-label');
    for (const text of ['Hello', '4711']) await printed.getByText(text).waitFor();
    const press = async (name) =>
      (await editor.card('Labels')).getByRole('button', { name, exact: true }).click();
    await press('Fault');
    await editor.statusShown('Paper Out');
    await run();
    await editor.statusShown('waiting: Paper Out');
    await press('Clear fault');
    await editor.statusShown('printed 1 (simulated)');
  };

async function coder(editor, look) {
  const { page } = editor;
  const job = await startRow(editor, 'reapi-job');
  await addSimulatedDevice(editor, 'Coder', look);
  await page.getByLabel('Pick from the device: Job file').selectOption('demojob_1ph.job');
  await editor.save();
  await editor.deploy();
  await job.run();
  await editor.statusShown('connected: running');

  const content = await startRow(editor, 'reapi-label-content', 300);
  // The only coder is chosen already.
  await page.getByRole('button', { name: 'batch', exact: true }).first().click();
  await page.locator('.red-ui-typedInput-options:visible a[value="jsonata"]').click();
  await page.getByRole('textbox', { name: 'batch', exact: true }).fill('"L" & (2000 + 49)');
  await page.keyboard.press('Tab');
  await look('label-fields');
  await editor.save();
  await editor.deploy();
  await job.run();
  const card = await editor.card('Coder');
  await card.getByText('demojob_1ph.job').waitFor();
  await content.run();
  await card.getByRole('button', { name: 'Trigger' }).click();
  await card.locator('.markline-label').getByText('L2049').waitFor();
}

async function receipt(editor, look) {
  const { page } = editor;
  const { run } = await startRow(editor, 'epos-print');
  await addSimulatedDevice(editor, 'Till', look);
  await page.getByRole('button', { name: 'Insert an example' }).click();
  const preview = await page.getByAltText('Preview of the receipt').getAttribute('src');
  await look('receipt-preview');
  await editor.save();
  await editor.deploy();
  await run();
  await editor.statusShown('printed (simulated)');
  await (await editor.card('Till')).locator(`img[src="${preview}"]`).waitFor();
}

async function condition(editor, look) {
  const { run } = await startRow(editor, 'wims-subunits');
  const choose = () => editor.page.locator('#markline-device').selectOption('snmp _ADD_');
  await addSimulatedDevice(editor, 'Laser', look, choose);
  await editor.save();
  await editor.deploy();
  const card = await editor.card('Laser');
  await card.getByRole('button', { name: 'Fault' }).click();
  await card.getByText('Load paper in tray 1').waitFor();
  await run();
  await editor.statusShown('Load paper in tray 1');
}

async function serialRun(editor, look) {
  const { page } = editor;
  const { run } = await startRow(editor, 'print-job');
  const closeUpperDialog = async () => {
    await page.locator('#node-config-dialog-ok').last().click();
    await page.locator('#markline-add-printer').waitFor();
    await editor.opened('node-config-input');
  };
  await editor.addConfig('queue', async () => {
    await page.selectOption('#markline-add-printer', { label: 'New pxml-printer…' });
    await page.getByLabel('Simulate this device').check();
    await closeUpperDialog();
    await page.click('#node-config-input-btn-pool-add');
    await page.getByLabel('Test pool').check();
    await page.fill('#node-config-input-name', 'Serials');
    await closeUpperDialog();
  });
  await page.click('#markline-template');
  await page.keyboard.insertText('^XA^FO40,40^BY3^BCN,120^FD{{code}}^FS^XZ');
  await page.getByLabel('Count').fill('3');
  await editor.save();
  await editor.deploy();
  const pool = await editor.card('Serials');
  const buffer = Buffer.from('SN0417\r\nSN2290\r\nSN3861\r\nSN5032\r\nSN7745\r\n');
  await pool.getByLabel('Code file').setInputFiles({ name: 'codes.txt', mimeType: 'text/plain', buffer });
  await pool.getByText('New: 5').waitFor();
  await look('sidebar-pool');
  await pool.getByRole('button', { name: 'Import' }).click();
  await pool.getByText('Added: 5').waitFor();
  await run();
  await pool.getByText(/Printed\s*3/).waitFor();
}

module.exports = { zpl: label('ZPL'), pgl: label('PGL'), coder, receipt, condition, serialRun };
