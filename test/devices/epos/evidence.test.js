const assert = require('node:assert/strict');
const { eposDevice, eposPrint } = require('../../..');
const { result, scriptedTill } = require('../../support/scripted-till');
const { simulatedTill } = require('../../support/simulated');
const { fails, listen } = require('../../support/waiting');

const SCANNER = { source: { id: 'local_scanner', type: 'type_scanner' } };
const BOX = { boxId: 'orders', memberId: 'till' };
const print = (client, jobId) => client.run(eposPrint.print, { content: 'Tea', jobId, jobTimeout: 1000 });
const PAPER_OUT = 'success="false" code="EPTR_REC_EMPTY"';

describe('an ePOS success needs its own answer', () => {
  for (const isNamed of [false, true]) {
    it(`and not the late result of a cut job, on a printer that ${isNamed ? 'mostly' : 'never'} names them`, async () => {
      let isResumed = false;
      const till = await scriptedTill((request) => {
        const { root, id, jobId, socket } = request;
        isResumed ||= root === 'reconnect';
        if (jobId === 'cut') return socket.destroy() && [];
        const own = { id, jobId: isNamed ? jobId : undefined };
        if (jobId === 'next') return [...(isResumed ? [result({ id })] : []), result(own, PAPER_OUT)];
        return jobId && result(own);
      });
      const client = till.client();
      await print(client, 'first');
      await fails(print(client, 'cut'), 'OUTCOME_UNKNOWN');
      await fails(print(client, 'next'), 'PRINT_FAILED');
      assert.equal(isResumed, isNamed);
    });
  }

  it('but a result without an id counts again once a later job has had its own', async () => {
    const till = await scriptedTill((request) => {
      const { id, jobId, socket } = request;
      if (jobId === 'cut') return socket.destroy() && [];
      return jobId && (jobId === 'last' ? result({ id }, PAPER_OUT) : result(request));
    });
    const client = till.client({ timeout: 1000 });
    await print(client, 'first');
    await fails(print(client, 'cut'), 'OUTCOME_UNKNOWN');
    await print(client, 'next');
    await fails(print(client, 'last'), 'PRINT_FAILED');
  });

  it('but a status request that met silence does not cost the session, and the scans in it', async () => {
    const till = await scriptedTill(({ root, id, jobId }) =>
      root === 'device_data' ? (jobId ? result({ id }) : []) : undefined,
    );
    const client = till.client({ timeout: 200 });
    await assert.rejects(client.run(eposDevice.status));
    await print(client, 'next');
    assert.equal(till.sent('reconnect').length, 1);
  });

  it('and a refused question does not make a spooled job safe to send again', async () => {
    const answers = ['success="true" status="2"', 'success="false" code="DeviceNotFound"', PAPER_OUT];
    const till = await scriptedTill((request) => request.jobId && result(request, answers.shift()));
    await fails(print(till.client(), 'a'), 'PRINT_FAILED');
  });

  it('and a late error without a sequence still fails a send', async () => {
    const till = await scriptedTill(({ root, id }) =>
      root === 'close_device'
        ? [
            '<error><code>COMMAND_ILLEGAL</code></error>',
            `<${root}><device_id>${id}</device_id><code>DEVICE_NOT_FOUND</code></${root}>`,
          ]
        : undefined,
    );
    await fails(till.client().run(eposDevice.send, { data: 'x' }), 'DEVICE_REFUSED', /COMMAND_ILLEGAL/);
  });

  it('and not the memory of having joined a box', async () => {
    const { simulator, till } = await simulatedTill();
    await till.run(eposDevice.openBox, BOX);
    await till.run(eposDevice.openBox, BOX);
    await fails(till.run(eposDevice.openBox, { ...BOX, memberId: 'other' }), 'DEVICE_REFUSED');
    simulator.service.forgetClients();
    await till.run(eposDevice.openBox, BOX);
    await till.run(eposDevice.boxHistory, { boxId: 'orders' });
  });

  it('and not a box that an unanswered attempt joined under another name', async () => {
    let member;
    const till = await scriptedTill(({ root, text, sequence }) => {
      const answer = (code) =>
        `<${root}><sequence>${sequence}</sequence><data><code>${code}</code></data></${root}>`;
      if (root === 'close_commbox') member = undefined;
      if (root !== 'open_commbox') return root === 'close_commbox' ? answer('OK') : undefined;
      if (member) return answer('ALREADY_OPENED');
      member = /<member_id>(\w+)/.exec(text)[1];
      return member === 'first' ? [] : answer('OK');
    });
    const client = till.client({ timeout: 300 });
    await fails(client.run(eposDevice.openBox, { ...BOX, memberId: 'first' }), 'DEVICE_REFUSED');
    await client.run(eposDevice.openBox, BOX);
    assert.equal(member, BOX.memberId);
  });

  it('and what the printer has forgotten is opened again after one refusal', async () => {
    const { simulator, till } = await simulatedTill();
    await till.run(eposDevice.openBox, BOX);
    await till.run(eposDevice.send, { data: 'x' });
    simulator.service.forgetClients();
    await fails(till.run(eposDevice.send, { data: 'x' }), 'DEVICE_REFUSED', /DEVICE_NOT_OPEN/);
    await till.run(eposDevice.adminInfo);
    assert.deepEqual(simulator.state.open, ['local_serial']);
    await fails(till.run(eposDevice.boxHistory, { boxId: 'orders' }), 'DEVICE_REFUSED', /NOT_OPENED/);
    await till.run(eposDevice.boxHistory, { boxId: 'orders' });
  });
});

describe('an Epson printer that ignores a request', () => {
  it('keeps its connection through heartbeats, admin_info and boxes', async () => {
    const till = await scriptedTill(({ root }) => (/admin_info|commbox/.test(root) ? [] : undefined));
    const client = till.client({ timeout: 300, heartbeat: 10 });
    const events = listen(client);
    await till.requests.first(2);
    await fails(client.run(eposDevice.adminInfo), 'DEVICE_REFUSED', /ignores admin_info/);
    await fails(client.run(eposDevice.openBox, BOX), 'DEVICE_REFUSED', /ignores open_commbox/);
    await fails(client.run(eposDevice.sendToBox, { boxId: 'b', message: 'x' }), 'OUTCOME_UNKNOWN');
    await client.run(eposDevice.send, { data: 'x' });
    assert.deepEqual([till.sockets.items.length, events.topics()], [1, []]);
  });

  it('is not one that answers late', async () => {
    const till = await scriptedTill(({ root, id }) =>
      root === 'admin_info'
        ? []
        : [
            '<admin_info><code>OK</code><data><location>Bar</location></data></admin_info>',
            `<close_device><device_id>${id}</device_id><code>DEVICE_NOT_FOUND</code></close_device>`,
          ],
    );
    assert.equal(
      (await till.client({ timeout: 300, heartbeat: 0 }).run(eposDevice.adminInfo)).location,
      'Bar',
    );
  });

  it('comes back without reconnect, and reports the gap', async () => {
    const till = await scriptedTill(({ root }) => (root.endsWith('connect') ? [] : undefined));
    const events = listen(till.client({ timeout: 200 }), SCANNER);
    await events.connected();
    till.sockets.items[0].destroy();
    assert.match((await events.payload('gap')).reason, /does not answer reconnect/);
  });
});
