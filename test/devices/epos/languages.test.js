const assert = require('node:assert/strict');
const { eposDisplay } = require('../../..');
const { Display } = require('../../../dist/src/devices/epos/simulator/display');
const { parseXml } = require('../../../dist/src/xml');
const { watchThreads } = require('../../support/threads');
const { documentOf, refuses, screenOf, sent, simulated } = require('./jobs');

const { show } = eposDisplay;

describe("a receipt's language", () => {
  refuses([
    ['炒饭', /: content has "炒" \(U\+7092\), which lang en lacks. Set lang to zh-hans or mul,/],
    [['Tea', 'お茶'], /: content\[1\].text has "お".* to ja or/],
    [[{ row: ['Tea', { text: '김치' }] }], /: content\[0\].row\[1\].text .* to ko or mul/],
    [[{ rule: '〜' }], /: content\[0\].rule has/],
    [[{ page: ['ชา'] }], /page\[0\].text .* to th or mul/],
    ['炒饭', /"饭".*lang ja lacks/, { lang: 'ja' }],
    ['炒饭 김치', /"김".*lang zh-hans lacks. Set lang to mul,/, { lang: 'zh-hans' }],
    ['שלום', /lang en lacks. Set lang to mul,/],
    ['Tea 🍵', /U\+1F375.*no language/, { lang: 'mul' }],
    ['Gr\ufffdn', /U\+FFFD.*no language/],
    ['q\u0308', /has U\+0308, which lang en lacks/],
    [documentOf('<text lang="ja"/><text lang="en"/><text>&#28818;</text>'), /3rd <text> has "炒"/],
    ['Tea', /: lang must be ja for this language; it is "jp"/, { lang: 'jp' }],
    [[{ text: 'Tea', lang: 'zh' }], /: content\[0\].lang must be zh-hans/],
    [[{ row: ['Tea'], lang: 'vi' }], /lang must be one of en, de/],
    ['Tea', /: lang must be ko for/, { lang: 'KR' }],
    ['炒饭', /which lang nl lacks/, { lang: 'nl' }],
    [documentOf('<text lang="jp"/>'), /lang of the document's 1st <text> must be ja/],
  ]);

  it('is sent before the text that needs it, and may change within a list', async () => {
    assert.match(await sent({ content: '炒饭', lang: 'zh-Hans' }), /<text lang="zh-hans"\/>.*炒饭/);
    const content = [{ text: '炒饭', lang: 'zh-cn' }, { text: '김치', lang: 'ko' }, 'Grüße Ελλάδα Чай 5 €'];
    assert.match(await sent({ content }), /"zh-cn".*炒饭.*"ko".*김치.*"en".*Grüße Ελλάδα Чай 5 €/);
    const document = documentOf('<text>お茶</text>');
    assert.match(await sent({ content: document, lang: 'ja' }), /print"><text lang="ja"\/><text>お茶/);
    assert.doesNotMatch(await sent({ content: documentOf('<text>Tea</text>'), lang: 'ja' }), /lang/);
  });

  it('may be one that the printer takes as en, where that is right', async () => {
    assert.match(await sent({ content: 'Één', lang: 'nl' }), /lang="nl".*Één/);
    assert.match(await sent({ content: documentOf('<text lang="de-DE">Grüße</text>') }), /"de-DE">Grüße/);
  });

  it('has both forms of the Japanese wave dash', async () =>
    assert.match(await sent({ content: '9\u301c17 9\uff5e17', lang: 'ja' }), /9\u301c17 9\uff5e17/));

  it('has composed accents, and plain spaces and signs', async () => {
    const text = 'Mu\u0308ller \u22121\u202f000\u200e';
    for (const content of [text, [{ row: [text] }], documentOf(`<text>${text}</text>`)])
      assert.match(await sent({ content }), />Müller -1 000[ <]/);
  });

  it('loads its tables away from the event loop', async () => {
    const threads = watchThreads();
    await sent({ content: 'Grüße' });
    assert.equal(threads.items.length, 0);
    await sent({ content: '炒饭', lang: 'zh-hans' });
    assert.equal(threads.items.length, 1);
  });

  it('decides what the simulator can print', async () => {
    const body = ['en', 'jp', 'ja', 'zh-hans'].map((lang) => `<text lang="${lang}">炒饭ü\\ </text>`).join('');
    assert.match((await simulated(body)).text, /^\?\?ü\\ \?\?ü\\ 炒\?ü¥ 炒饭ü\\ $/);
  });
});

describe("a display's language", () => {
  refuses(
    [
      ['炒饭', /: content has "炒".*Set lang to mul,/],
      [[{ row: ['ｺｰﾋｰ', 1] }], /row\[0\].text .* to ja or mul/],
      [[{ marquee: '炒饭', lang: 'ja' }], /marquee has "炒".*no language/],
      [[{ text: 'a', lang: 'jp' }], /lang must be ja for/],
      [screenOf('<text>炒饭</text>'), /1st <text> has "炒"/],
      [screenOf('<brightness value="80"/>'), /value of the document's 1st <brightness> must be one of/],
    ],
    show,
  );

  it('is sent with its text', async () =>
    assert.match(await sent({ content: [{ text: '炒饭', lang: 'mul' }] }, show), /lang="mul">炒饭/));

  it('decides what the simulator can show', () => {
    const display = new Display();
    display.submit(parseXml(screenOf('<text>ｱ</text><text lang="ja"/><text>ｱ炒</text>'))[0]);
    assert.equal(display.state.lines[0].trim(), '?ｱ?');
  });
});
