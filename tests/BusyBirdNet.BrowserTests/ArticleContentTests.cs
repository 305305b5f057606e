using System.Text.Json;
using BusyBirdNet.Core.Html;

namespace BusyBirdNet.BrowserTests;

public sealed class ArticleContentTests(Chromium chromium) : BrowserTest(chromium)
{
    // Names what is wrong with the tree that the browser builds from each piece of markup within a card.
    private const string FindFaults = """
        (pieces) => pieces.flatMap((html) => {
          const card = `<!doctype html><ul><li><div>${html}</div><i></i></li></ul>`;
          const page = new DOMParser().parseFromString(card, 'text/html');
          const holder = page.querySelector('body > :only-child > :only-child > :first-child:has(+ i:last-child:empty)');
          const template = document.createElement('template');
          template.innerHTML = html;

          // A browser does not write back the line break that it drops after <pre>.
          const written = html.replaceAll(/(<pre[^>]*>)\n/g, '$1');
          const faults = holder?.innerHTML === written && template.innerHTML === written ? [] : ['another tree'];
          for (const element of holder?.querySelectorAll('*') ?? []) {
            const isMath = element.namespaceURI.endsWith('MathML');
            if (element.matches('script, style, iframe, object, embed, form, base, meta, svg, template, noscript')) {
              faults.push(element.localName);
            }
            if (isMath !== (element.closest('math') !== null)) {
              faults.push('mixed namespaces');
            }
            for (const { name, value } of element.attributes) {
              const addresses = { href: [value], src: [value], poster: [value], srcset: value.split(', ') }[name] ?? [];
              const schemesByTag = { a: /^(https?|mailto|magnet):/, img: /^(https?:|data:image\/png;)/ };
              const schemes = schemesByTag[element.localName] ?? /^https?:/;
              const isBadAddress = addresses.some((link) => !schemes.test(new URL(link, 'https://a.example').href));
              const isBadId = name === 'id' && !value.startsWith('bb-note-');
              if (isBadAddress || isBadId || /^(on|style$|class$|name$|is$)/.test(name)) {
                faults.push(name);
              }
            }
          }
          return faults.map((fault) => `${fault}: ${html}`);
        })
        """;

    [Fact]
    public async Task Chromium_builds_just_the_inert_tree_that_the_sanitiser_wrote()
    {
        var page = await NewTabAsync();
        var soup = TagSoup.Generate(4000).ToArray();
        var cleaned = Array.ConvertAll(soup, html => SafeHtml.Clean(html, TagSoup.Page));

        Assert.Empty(await page.EvaluateAsync<string[]>(FindFaults, cleaned));
        Assert.NotEmpty(await page.EvaluateAsync<string[]>(FindFaults, soup[..100]));
    }

    [Theory]
    [InlineData("cards")]
    [InlineData("headlines")]
    public async Task A_footnote_leads_to_its_note_and_back_without_leaving_the_page(string layout)
    {
        var paragraphs = string.Concat(Enumerable.Repeat("<p>The tide came in, and went out.</p>", 80));
        var html = $"<p>Gulls<a id=ref href=#fn1>1</a></p>{paragraphs}<p id=fn1>In March. <a href=#ref>Back</a></p>";
        await Api.PutAsync("api/timelines/home", JsonSerializer.Serialize(new { layout }));
        await Api.AddAsync(JsonSerializer.Serialize(new { busybird = new { title = "Headline 0", html } }));
        var page = await ReadAsync();
        if (layout == "headlines")
        {
            await page.Headline(0).ClickAsync();
        }

        var reference = page.Locator(".bb-html a").First;
        await reference.ClickAsync();
        await Expect(page.GetByText("In March.")).ToBeInViewportAsync();
        await Expect(page.GetByText("In March.")).ToBeFocusedAsync();

        await page.Locator(".bb-html a").Last.ClickAsync();
        await Expect(reference).ToBeInViewportAsync();
        Assert.Contains("timelines/home", page.Url);
    }
}
