"""Lets menus open by keyboard, which those of panel-material-ui 0.16 don't."""

from panel.custom import JSComponent


class MenuKeys(JSComponent):
    _esm = """
    function open(event) {
      const [target] = event.composedPath()
      const closed = target.matches?.(".MuiSelect-select[aria-expanded=false]")
      if (closed && ["Enter", " ", "ArrowDown", "ArrowUp"].includes(event.key)) {
        event.preventDefault()
        event.stopPropagation()
        target.click()
      }
    }
    export function render() {
      document.addEventListener("keydown", open, {capture: true})
    }
    """
