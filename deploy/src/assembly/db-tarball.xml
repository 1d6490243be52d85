<?xml version="1.0" encoding="UTF-8"?>
<!-- The small download. LicenseWriter has put its jars and their licences in target/db. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>db-tarball</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <includeBaseDirectory>true</includeBaseDirectory>
  <fileSets>
    <fileSet>
      <directory>${project.build.directory}/db</directory>
      <outputDirectory>.</outputDirectory>
      <fileMode>0644</fileMode>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/manual/share</directory>
      <outputDirectory>share</outputDirectory>
      <includes>
        <include>**/paraload*</include>
        <include>**/pdparaload*</include>
        <include>**/pdload*</include>
      </includes>
    </fileSet>
  </fileSets>
  <componentDescriptors>
    <componentDescriptor>common.xml</componentDescriptor>
  </componentDescriptors>
</assembly>
