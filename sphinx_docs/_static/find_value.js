// Finds a value, for the form above the tables and for the search. The page defines RANGES, which
// gives the two ends for each name such as "g-49-3".
"use strict";

function pageOf(letter, delta, r) {
  // In rank 2 a simple matrix is generic.
  const stem = `${letter === "s" && r === 2 ? "g" : letter}-${delta}-${r}`;
  return stem in RANGES ? { address: `values/${stem}.html`, ends: RANGES[stem] } : null;
}

// A rank below r in which g is the rank plus 1. By contraction, that holds in all higher ones.
function rankWithFewestColumns(delta, r) {
  for (let low = 2; low < r && pageOf("g", delta, low); low++)
    if (pageOf("g", delta, low).ends[1] === low + 1) return low;
}

// Returns a paragraph with the entry, or with the way to get what the tables lack.
function answer(letter, delta, r) {
  const name = `${letter}(${delta}, ${r})`;
  const paragraph = document.createElement("p");
  const page = pageOf(letter, delta, r);
  const lowRank = letter === "g" && rankWithFewestColumns(delta, r);
  if (page) {
    const [lower, upper] = page.ends;
    const text = lower === upper ? `${name} = ${lower}` : `${lower} ≤ ${name} ≤ ${upper}`;
    paragraph.innerHTML = `<a href="${page.address}">${text}</a>`;
  } else if (lowRank) {
    const reason = `<a href="${pageOf("g", delta, lowRank).address}">rank ${lowRank}</a>`;
    paragraph.innerHTML = `${name} = ${r + 1}, since the value is r + 1 from ${reason} on.`;
  } else {
    paragraph.innerHTML = `The tables have no page for ${name}. For the narrowest known range, run
      <code>gdelta table ${letter} ${delta} ${r} --best-known</code>.`;
  }
  return paragraph;
}

function serveForm(form) {
  form.onsubmit = (event) => {
    event.preventDefault();
    const { letter, delta, r } = Object.fromEntries(new FormData(form));
    const question = [letter, Number(delta), Number(r)];
    const page = pageOf(...question);
    if (page) location.href = page.address;
    else form.querySelector("output").replaceChildren(answer(...question));
  };
}

// Sphinx's own search ignores numbers. This reads "g(49,3)", "h 3 6" and "49, 3".
function answerSearch(results) {
  const query = new URLSearchParams(location.search).get("q") ?? "";
  const match = query.toLowerCase().match(/^\W*([gsh])?(?:_delta)?\W*(\d+)\W+(\d+)/);
  if (!match) return;
  const [delta, r] = [Number(match[2]), Number(match[3])];
  const letters = match[1] ? [match[1]] : ["g", "s", "h"];
  const heading = Object.assign(document.createElement("h2"), { textContent: "Values" });
  results.before(heading, ...letters.map((letter) => answer(letter, delta, r)));
}

document.querySelectorAll("form.find-value").forEach(serveForm);
document.querySelectorAll("#search-results").forEach(answerSearch);
