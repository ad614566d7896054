/**
 * Gives an element the children of another. Nodes that are still there stay in place,
 * so the focus, typed text and open details survive. An id tells a node from its neighbours.
 * @param {Element} shown
 * @param {ParentNode} fresh
 */
export function morph(shown, fresh) {
  let next = shown.firstChild;
  for (const wanted of [...fresh.childNodes]) {
    const match = findMatch(next, wanted);
    if (!match) {
      shown.insertBefore(wanted, next);
      continue;
    }
    removeBetween(next, match);
    adopt(match, wanted);
    next = match.nextSibling;
  }
  removeBetween(next, null);
}

/**
 * @param {ChildNode | null} from
 * @param {ChildNode} wanted
 * @returns {ChildNode | null}
 */
function findMatch(from, wanted) {
  for (let node = from; node; node = node.nextSibling) {
    if (node.nodeName === wanted.nodeName && idOf(node) === idOf(wanted)) {
      return node;
    }
    if (!idOf(wanted)) {
      break;
    }
  }
  return null;
}

/** @param {Node} node */
function idOf(node) {
  return node instanceof Element ? node.getAttribute("id") : null;
}

/**
 * @param {ChildNode | null} from
 * @param {ChildNode | null} until
 */
function removeBetween(from, until) {
  while (from && from !== until) {
    const following = from.nextSibling;
    from.remove();
    from = following;
  }
}

/**
 * @param {Node} node
 * @param {Node} wanted
 */
function adopt(node, wanted) {
  if (!(node instanceof Element && wanted instanceof Element)) {
    if (node.nodeValue !== wanted.nodeValue) {
      node.nodeValue = wanted.nodeValue;
    }
    return;
  }
  for (const name of node.getAttributeNames()) {
    if (name !== "open" && !wanted.hasAttribute(name)) {
      node.removeAttribute(name);
    }
  }
  for (const { name, value } of wanted.attributes) {
    if (name !== "open" && node.getAttribute(name) !== value) {
      node.setAttribute(name, value);
    }
  }
  morph(node, wanted);
}
