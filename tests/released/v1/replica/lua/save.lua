-- Stores a snapshot if it is the latest and belongs to this stream. The trim stops at the snapshot
-- before it, so that a replica which is only a little behind need not reload.
local stream, snapshot = KEYS[1], KEYS[2]
local position, link, envelope = ARGV[1], ARGV[2], ARGV[3]

local earlier = redis.call('HGET', snapshot, 'position') or '0'
local entry = redis.call('XRANGE', stream, position, position)[1]
if tonumber(earlier) >= tonumber(position) or not entry or entry[2][2] ~= link then
  return 0
end
redis.call('XTRIM', stream, 'MINID', earlier)
redis.call('HSET', snapshot, 'position', position, 'link', link, 'envelope', envelope)
return 1
