-- Starts a stream that is missing, from the given snapshot or a later one that is stored.
local stream, snapshot = KEYS[1], KEYS[2]
local position, link, envelope = ARGV[1], ARGV[2], ARGV[3]

if redis.call('XLEN', stream) > 0 then
  return 0
end
local stored = redis.call('HMGET', snapshot, 'position', 'link')
if tonumber(stored[1] or 0) >= tonumber(position) then
  position, link = stored[1], stored[2]
else
  redis.call('HSET', snapshot, 'position', position, 'link', link, 'envelope', envelope)
end
redis.call('DEL', stream)
redis.call('XADD', stream, position .. '-0', 'link', link, 'commands', '')
return 1
