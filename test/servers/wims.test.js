const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { readCondition, readSubunitsXml, SnmpClient, writeSubunitsXml } = require('../..');
const { elementName, layoutOf } = require('../../dist/src/wims/model/layout');
const { SUBUNIT_REFERENCES, SUBUNITS } = require('../../dist/src/wims/model/subunits');
const { owned } = require('../support/hooks');
const { referencePath } = require('../support/reference');
const { runServer, serverFolder, unusedPort } = require('../support/servers');
const { simulatedCoder, simulatedOffice, simulatedPrinter, simulatedTill } = require('../support/simulated');

const SCHEMA = referencePath('spec/wims/Subunits.xsd');
const WALKS = referencePath('data/printer-walks');
const expected = JSON.parse(fs.readFileSync(`${WALKS}/expected.json`));

function assertValid(subunits) {
  const input = writeSubunitsXml(subunits);
  const { status, stderr } = spawnSync('xmllint', ['--noout', '--nonet', '--schema', SCHEMA, '-'], { input });
  assert.equal(status, 0, String(stderr));
  assert.deepEqual(readSubunitsXml(input), subunits);
}

describe('recordings of real printers, served by snmpsim', () => {
  let port, stop, folder;
  before(async () => {
    [port, folder] = [await unusedPort(), serverFolder()];
    // A copy, since the user that it runs as may not be able to read the original.
    fs.cpSync(WALKS, `${folder}/data`, { recursive: true });
    const command = fs.existsSync('/usr/bin/snmpsimd') ? 'snmpsimd' : 'snmpsim-command-responder';
    stop = await runServer(
      command,
      [`--data-dir=${folder}/data`, `--cache-dir=${folder}`, `--agent-udpv4-endpoint=127.0.0.1:${port}`],
      /Listening at/,
    );
  });
  after(async () => {
    await stop?.();
    fs.chmodSync(`${folder}/data`, 0o700);
    fs.rmSync(folder, { recursive: true });
  });

  for (const [file, { supplies, markers, hrDeviceStatus, detectedErrors }] of Object.entries(expected)) {
    for (const version of ['1', '2c']) {
      it(`${file}, version ${version}`, async () => {
        const client = owned(
          new SnmpClient({ host: '127.0.0.1', port, version, community: file.replace('.snmprec', '') }),
        );
        const report = await readCondition(client);
        const essentials = (list) => list.map(({ description, percent }) => [description, percent]);
        assert.deepEqual(essentials(report.supplies), essentials(supplies));
        assert.equal(report.lifeCount, markers[0]?.lifeCount ?? null);
        for (const code of detectedErrors ?? [])
          assert.ok(
            report.alertDetails.some((alert) => alert.code === code),
            code,
          );
        if (hrDeviceStatus)
          assert.equal(
            report.state,
            { 2: 'ok', 3: 'warning', 5: 'error' }[hrDeviceStatus],
            String(report.alerts),
          );
        assert.doesNotMatch(JSON.stringify(report.alertDetails), /Incomplete/);
        assertValid(report.subunits);
        assert.deepEqual((await readCondition(client)).supplies, report.supplies);
      });
    }
  }
});

describe('the Subunits schema', () => {
  for (const [start, options] of [
    [simulatedPrinter],
    [simulatedCoder],
    [simulatedCoder, { family: 'Laser' }],
    [simulatedTill],
    [simulatedOffice],
  ]) {
    it(`accepts ${start.name} ${options?.family ?? ''} healthy, faulted and offline`, async () => {
      const { simulator, connect } = await start(options);
      const client = connect({ timeout: 1000 });
      for (const [state, change] of Object.entries({ ok: 'raiseFault', error: 'unplug', offline: 'plug' })) {
        const report = await readCondition(client);
        assert.equal(report.state, state);
        assertValid(report.subunits);
        simulator[change]();
      }
    });
  }

  it('has no element and no enumerated value that the model lacks', () => {
    const known = new Set(['Subunits', 'Subunit', 'SubunitReferences', 'ConsoleDisplayBufferText']);
    const visit = (part) => {
      const layout = layoutOf(part);
      for (const option of part.options ?? part.wrapped?.options ?? []) known.add(option);
      if (layout.kind === 'list') known.add(layout.itemName) && visit(layout.item);
      for (const [key, inner] of Object.entries(layout.parts ?? {}))
        known.add(elementName(layout, key)) && visit(inner);
    };
    [SUBUNITS, SUBUNIT_REFERENCES].forEach(visit);
    const source = fs.readFileSync(SCHEMA, 'utf8').replace(/<!--[^]*?-->/g, '');
    const declared = [...source.matchAll(/<xsd:(?:element\s+(?:name|ref)|enumeration\s+value)="(\w+)"/g)].map(
      ([, name]) => name,
    );
    assert.ok(declared.length > 500);
    assert.deepEqual(
      [...new Set(declared)].filter((name) => !known.has(name)),
      [],
    );
    assertValid(readSubunitsXml(fs.readFileSync(referencePath('spec/wims/example.xml'))));
  });
});
