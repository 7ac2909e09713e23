-- The old limit.
local limit = 10 -- in seconds
local spare = {} -- keep
local count, rest = next(arg)

local function helper()
  -- Nobody calls this.
  local inner = 1
end

local shadowed = 1
for shadowed = 1, count do print(shadowed, arg.limit) end

repeat local done = io.read() until done

local last
last = _last
local file <close> = nil
