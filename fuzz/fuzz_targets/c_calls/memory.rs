//! One call's arguments. Each has an allocation of just the promised size, so that the address
//! sanitizer sees any step past it. Structs are 64-bit words, as on a little-endian 64-bit CPU.

use std::any::Any;
use std::ptr::null_mut;

use requite_fuzz::Input;

use crate::abi::Struct;

pub struct Arguments<'a, 'b> {
    pub input: &'a mut Input<'b>,
    allocations: Vec<Box<dyn Any>>,
}

/// Two 32-bit fields.
pub fn pair(first: u32, second: u32) -> u64 {
    u64::from(first) | u64::from(second) << 32
}

impl<'a, 'b> Arguments<'a, 'b> {
    pub fn new(input: &'a mut Input<'b>) -> Self {
        Self { input, allocations: Vec::new() }
    }

    /// Mostly `pointer`, and sometimes NULL.
    pub fn or_null<T>(&mut self, pointer: *mut T) -> *mut T {
        if self.input.byte() == 255 { null_mut() } else { pointer }
    }

    pub fn keep<T: 'static>(&mut self, mut items: Vec<T>) -> *mut T {
        items.shrink_to_fit();
        let pointer = items.as_mut_ptr();
        self.allocations.push(Box::new(items));
        self.or_null(pointer)
    }

    /// A pointer field with room for `count` results.
    pub fn room<T: Clone + Default + 'static>(&mut self, count: usize) -> u64 {
        self.keep(vec![T::default(); count]) as u64
    }

    /// A pointer field with `count` items from the input.
    pub fn list<T: 'static>(&mut self, count: usize, item: fn(&mut Input<'b>) -> T) -> u64 {
        let items = self.input.list(count, item);
        self.keep(items) as u64
    }

    /// A struct with these words after `struct_size`; sometimes shorter, longer or of no real size.
    pub fn structure(&mut self, fields: &[u64]) -> Struct {
        let size = match self.input.byte() {
            ..240 => 8 + size_of_val(fields),
            240..250 => 8 * self.input.below(20),
            250..254 => self.input.below(256),
            254.. => self.input.one_of(&[4096, 4104]),
        };
        let mut words = [&[size as u64], fields].concat();
        let unknown_field = u64::from(size > size_of_val(&words[..]) && self.input.flag());
        words.resize(size.div_ceil(8).max(1), unknown_field);
        self.keep(words)
    }

    /// Mostly one of the first `count` codes.
    pub fn code(&mut self, count: usize) -> u32 {
        match self.input.byte() {
            255 => self.input.number() as u32,
            byte => u32::from(byte) % count as u32,
        }
    }

    pub fn small(&mut self) -> u32 {
        self.input.number() as u32
    }

    pub fn float(&mut self) -> u32 {
        self.input.float().to_bits()
    }

    pub fn config(&mut self) -> Struct {
        let fields = [
            pair(self.code(2), self.code(16)),
            pair(self.small(), self.small()),
            pair(self.float(), self.float()),
        ];
        self.structure(&fields)
    }

    /// Zero bytes keep both events and released requests.
    pub fn options(&mut self) -> Struct {
        let fields = [pair(self.code(4) ^ 3, self.code(4)), self.input.number()];
        self.structure(&fields)
    }

    /// Sizes that are small or past every limit. Those between would really be allocated.
    pub fn capacity(&mut self) -> Struct {
        let size = |input: &mut Input<'_>| match input.byte() {
            255 => u64::MAX >> input.below(24),
            byte => u64::from(byte % 32),
        };
        let fields = self.input.list(8, size);
        self.structure(&fields)
    }

    pub fn arrival(&mut self) -> Struct {
        let count = self.input.length();
        let fields = [
            pair(self.code(2), self.code(4)),
            self.input.number(),
            count as u64,
            self.list(count, Input::number),
            self.list(count, Input::float),
            self.list(count, Input::float),
            pair(self.small(), self.float()),
        ];
        self.structure(&fields)
    }

    pub fn offer(&mut self) -> Struct {
        let room = self.input.below(150);
        let (shown, chances) = (self.room::<u64>(room), self.room::<f32>(room));
        let (rewards, weights_back) = (self.room::<f32>(room), self.room::<f32>(room));
        self.structure(&[room as u64, shown, chances, rewards, weights_back, 0, 0, 0, 0])
    }

    pub fn decided_offer(&mut self) -> Struct {
        let count = self.input.length();
        let shown = self.list(count, Input::number);
        let (chances, back) = (self.list(count, Input::float), self.list(count, Input::float));
        let ticket = self.input.number();
        self.structure(&[0, shown, chances, 0, back, count as u64, ticket, 0, 0])
    }

    pub fn settings(&mut self) -> Struct {
        let fields = [pair(self.code(8), self.small()), pair(self.float(), self.float())];
        self.structure(&fields)
    }

    pub fn expiry(&mut self) -> Struct {
        let fields = self.input.list(3, Input::number);
        self.structure(&fields)
    }

    pub fn released(&mut self) -> Struct {
        let room = self.input.length();
        let (agents, sides) = (self.room::<u64>(room), self.room::<u32>(room));
        let fields =
            [room as u64, agents, sides, self.room::<u64>(room), self.room::<u32>(room), 0];
        self.structure(&fields)
    }

    pub fn backlog(&mut self) -> Struct {
        let room = self.input.length();
        let (ids, weights) = (self.room::<u64>(room), self.room::<f32>(room));
        let fields = [room as u64, ids, weights, self.room::<u64>(room), 0];
        self.structure(&fields)
    }

    pub fn problem(&mut self) -> Struct {
        let count = self.input.length();
        let fields = [
            count as u64,
            self.list(count, Input::float),
            self.list(count, Input::float),
            pair(self.float(), self.code(2)),
            pair(self.small(), self.small()),
        ];
        self.structure(&fields)
    }

    pub fn assortment(&mut self) -> Struct {
        let room = self.input.below(150);
        let fields = [room as u64, self.room::<u32>(room), 0, 0];
        self.structure(&fields)
    }

    /// A struct of `words` fields that the library fills.
    pub fn result(&mut self, words: usize) -> Struct {
        self.structure(&vec![0; words])
    }
}
