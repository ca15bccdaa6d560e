// Package guest has only tests. They run the bench's drivers on Debian's kernel
// and udev, under qemu, against USB devices that the kernel's gadget framework
// plays behind its dummy host controller.
package guest
