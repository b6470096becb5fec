// Reloads the page once the server has another version of it.
const shown = `"${document.currentScript.dataset.tag}"`;
const page = location.pathname;

// A draft is shorter than the full page that follows it, so the reader's place is carried over.
const wanted = sessionStorage.getItem(page);
let landed;
sessionStorage.removeItem(page);

async function watch() {
  try {
    const answer = await fetch(page, { method: "HEAD" });
    if (answer.headers.get("ETag") === shown) return setTimeout(watch, 200);
    sessionStorage.setItem(page, wanted && scrollY === landed ? wanted : scrollY);
    location.reload();
  } catch {
    setTimeout(watch, 2000); // the server has stopped, and may come back
  }
}

addEventListener("load", () => {
  if (wanted) scrollTo(0, wanted);
  landed = scrollY;
  watch();
});
