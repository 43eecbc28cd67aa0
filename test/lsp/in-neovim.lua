-- Edits the open Stable as a user would, and prints what Neovim then has from the server.
local seen = {}

local function marks_once(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 10), 'the marks did not come')
  return vim.tbl_map(function(mark) return { mark.lnum, mark.col, mark.end_col, mark.message } end, vim.diagnostic.get(0))
end

local function ask(method, params)
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 60000)))
  return answer.result
end

local function at(line, keys)
  vim.cmd('normal! ' .. line .. 'G' .. keys)
  return vim.lsp.util.make_position_params(0, 'utf-16')
end

local function drive()
  seen.opened = marks_once(1)
  local params = at(7, '0')
  params.range, params.context = { start = params.position, ['end'] = params.position }, { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(ask('codeAction', params)[1].edit, 'utf-16')
  marks_once(0)

  at(3, '0fDi\r🌊')
  seen.typed = marks_once(1)
  at(4, 'I+ ')
  marks_once(0)

  local offer = ask('completion', at(5, '$')).items[1]
  seen.offered = { offer.label, offer.textEdit.newText }
  seen.hover = ask('hover', at(5, '$')).contents.value
  seen.titles = vim.tbl_map(function(symbol) return symbol.name end, ask('documentSymbol', at(1, '0')))
  vim.cmd('silent write')
  vim.lsp.util.jump_to_location(ask('definition', at(5, '$')), 'utf-16')
  seen.jumped = { vim.fn.expand('%:p:h:t'), vim.fn.getline('.') }
end

local ok, failure = pcall(drive)
io.stdout:write(vim.fn.json_encode(ok and seen or { failure = failure }))
vim.cmd('qall!')
