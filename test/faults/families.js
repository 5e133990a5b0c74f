// What the fault suite needs of each protocol. Every request has a mark in its bytes, and an outcome of its own.
const markline = require('../..');
const { frame, pxml, reapi } = require('../support/scripted');
const { deviceData } = require('../support/scripted-till');
const { simulatedCoder, simulatedPrinter, simulatedTill, simulatedZebra } = require('../support/simulated');

const { eposDisplay, eposPrint, pxmlPrint, pxmlStorage, reapiCommand, zebraPrint } = markline;
const MEGABYTES = 'x'.repeat(24 * 1024 * 1024);

const PXML = {
  start: simulatedPrinter,
  frame: (xml) => `<?xml version="1.0"?>${xml.replaceAll('ROOT', 'pxml')}`,
  endless: '<?xml version="1.0"?><pxml>',
  unknown: pxml('<ack result="fail"><details message="no"/></ack>', 99_999_999),
};

/** The simulator's record tells what arrived, since the data may go to another port. */
const labelJobs = (action, jobTimeout) => ({
  requests: [1, 2].map((copies) => [
    `label ${copies}`,
    action,
    { data: `^XA^FDlabel ${copies}^FS^PQ${copies}^XZ`, jobTimeout },
  ]),
  timesDone: (simulator, mark) =>
    Math.ceil(simulator.printed.filter(({ texts }) => texts[0] === mark).length / mark.at(-1)),
  essence: ({ labels }) => labels,
});

const receipt = (jobId, content) => [jobId, eposPrint.print, { jobId, content, jobTimeout: 1000 }];
const EPOS_REQUESTS = [
  receipt('good-job', 'Tea'),
  receipt(
    'bad-job',
    '<epos-print xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print"><nonsense/></epos-print>',
  ),
  ['Welcome', eposDisplay.show, { content: 'Welcome', jobTimeout: 1000 }],
  [
    'number="4"',
    eposDisplay.show,
    {
      content:
        '<epos-display xmlns="http://www.epson-pos.com/schemas/2012/09/epos-display"><window number="4"/></epos-display>',
      jobTimeout: 1000,
    },
  ],
];
const EPOS = { requests: EPOS_REQUESTS, large: receipt('large', 'Tea\n'.repeat(400_000)) };

module.exports = {
  PXML: {
    ...PXML,
    requests: ['shipping.pgl', 'nothing.pgl', 'pallet.pgl'].map((name) => [name, pxmlStorage.read, { name }]),
    large: ['large', pxmlStorage.delete, { name: MEGABYTES }],
  },

  'PXML printing': {
    ...PXML,
    ...labelJobs(pxmlPrint.print, 1500),
    // A job's start and end must not share a chunk, or no reset could come between them.
    start: () => simulatedPrinter({ labelMs: 20 }),
    beginsReply: (chunk) => chunk.includes('jobStart'),
  },

  'Zebra printing': {
    ...labelJobs(zebraPrint.print, 3000),
    start: () => simulatedZebra({ labelMs: 20 }),
    beginsReply: (_chunk, delivered) => delivered.includes('label 1'),
    // It only asks again, and the counter tells.
    outlastsLostReply: true,
    frame: (text) => `\x02${text}\x03\r\n`,
    endless: '\x02',
    unknown: '\x028176,8000,8000\x03\r\n',
  },

  'REA-PI': {
    start: simulatedCoder,
    requests: ['jobs', 'nothing', 'labels'].map((directory) => [
      `"${directory}"`,
      reapiCommand.LISTDIRECTORY,
      { directory },
    ]),
    large: ['large', reapiCommand.TRIGGERGENERICEVENT, { identifier: 'large', raw: MEGABYTES }],
    frame: (xml) => frame(xml.replaceAll('ROOT', 'REA-JET')),
    endless: 'Content-Length: 99999999999\n\n',
    unknown: reapi('LISTDIRECTORY', '99999999', '<Elements><Element value="wrong"/></Elements>'),
  },

  'ePOS-Device': {
    ...EPOS,
    start: simulatedTill,
    // Nothing tells a display's result from the one before it, so the last request cannot know a double.
    identified: 3,
    frame: (xml) => `${xml.replaceAll('ROOT', 'device_data')}\0`,
    endless: '<device_data>',
    unknown: `${deviceData('local_printer', '<type>onxmlresult</type><printjobid>other</printjobid><resultdata><response success="false" code="EPTR_CUTTER"/></resultdata>')}\0`,
  },

  'ePOS-Print': {
    ...EPOS,
    start: () => simulatedTill({ transport: 'http' }),
    frame: (xml) => `HTTP/1.1 200 OK\r\nContent-Length: ${xml.length}\r\n\r\n${xml}`,
    endless: 'HTTP/1.1 200 OK\r\n\r\n',
    unknown: 'HTTP/1.1 102 Processing\r\n\r\n',
  },
};
