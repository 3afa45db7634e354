// The button on the page of a value.
"use strict";

document.querySelector("button").onclick = async ({ target }) => {
  const matrix = document.getElementById("matrix");
  try {
    await navigator.clipboard.writeText(matrix.textContent);
    target.textContent = "Copied";
  } catch {
    // A page that is served without HTTPS has no clipboard.
    getSelection().selectAllChildren(matrix);
    target.textContent = "Selected: copy it now";
  }
};
