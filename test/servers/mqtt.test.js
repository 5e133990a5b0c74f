const assert = require('node:assert/strict');
const fs = require('node:fs');
const mqtt = require('mqtt');
const { demoFlows, startNodeRed } = require('../../scripts/node-red-process');
const { owned, temporaryFolder } = require('../support/hooks');
const { runServer, unusedPort } = require('../support/servers');
const { Inbox } = require('../support/waiting');

describe('the MQTT example, with Mosquitto', () => {
  it('retains each report, repeats them to a restarted broker, and leaves a last will', async () => {
    const port = await unusedPort();
    const startBroker = () => runServer('/usr/sbin/mosquitto', ['-p', port], /running/);
    let stopBroker = await startBroker();
    owned({ close: () => stopBroker() });
    const view = async () => {
      const inbox = new Inbox();
      const client = await mqtt.connectAsync({ host: '127.0.0.1', port, reconnectPeriod: 0 });
      owned({ close: () => client.endAsync(true) });
      client.on('message', (topic, bytes, { retain }) => inbox.push({ topic, text: String(bytes), retain }));
      await client.subscribeAsync('markline/#');
      return (topic, text) =>
        inbox.find((sent) => sent.topic === `markline/gateway-1/${topic}` && sent.text.startsWith(text));
    };

    const flows = demoFlows(/MQTT/);
    const named = (name) => flows.find((node) => node.name === name);
    named('Plant broker').port = port;
    const userDir = temporaryFolder();
    fs.writeFileSync(`${userDir}/flows.json`, JSON.stringify(flows));
    const nodeRed = startNodeRed({ userDir, port: 0, settings: { mqttReconnectTime: 200 }, onOutput() {} });
    owned({ close: () => nodeRed.stop() });
    const url = await nodeRed.started;
    const press = (name) => fetch(`${url}inject/${named(name).id}`, { method: 'POST' });

    const early = await view();
    await press('connect');
    await early('status', 'online');
    await early('printers/Office laser', '{"state":"ok"');
    await press('paper jam');
    await early('printers/Dock printer', '{"state":"error"');
    const late = await (await view())('printers/Dock printer', '{');
    assert.deepEqual([late.retain, JSON.parse(late.text).alerts], [true, ['Paper Jam']]);

    await stopBroker();
    stopBroker = await startBroker();
    const restarted = await view();
    await restarted('printers/Dock printer', '{"state":"error"');
    await nodeRed.stop('SIGKILL');
    await restarted('status', 'offline');
    assert.equal((await (await view())('status', 'offline')).retain, true);
  });
});
