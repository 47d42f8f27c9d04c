-- Appends a batch of commands, unless this writer has sent it or a later one before.
local stream, writer = KEYS[1], KEYS[2]
local number, commands = ARGV[1], ARGV[2]

if tonumber(redis.call('GET', writer) or 0) >= tonumber(number) then
  return 0
end
local last = redis.call('XREVRANGE', stream, '+', '-', 'COUNT', 1)[1]
if not last then
  return redis.error_reply('ERR the stream ' .. stream .. ' is missing')
end
local id = string.format('%d-0', string.match(last[1], '^%d+') + 1)
redis.call('XADD', stream, id, 'link', redis.sha1hex(last[2][2] .. commands), 'commands', commands)
redis.call('SET', writer, number, 'EX', 86400)
return 1
